// `npm run migration -- NAME` writes the SQL for the uncommitted edits to the Prisma schema.
import { mkdir, writeFile } from 'node:fs/promises';
import { committedSchema, workingSchema } from './steps/read-schema.js';
import { schemaDiff } from './steps/schema-diff.js';

const name = process.argv[2];
if (!name || !/^[a-z0-9_]+$/.test(name)) {
  console.error('Usage: npm run migration -- name_in_snake_case');
  process.exit(2);
}

const sql = await schemaDiff(committedSchema(), workingSchema());
const folder = `prisma/migrations/${new Date().toISOString().replace(/\D/g, '').slice(0, 14)}_${name}`;
await mkdir(folder);
await writeFile(`${folder}/migration.sql`, sql);
console.log(`Wrote ${folder}/migration.sql`);
