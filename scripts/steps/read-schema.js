import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import path from 'node:path';
import { ROOT } from './run.js';

/** The files of the Prisma schema, from the project's root. */
export function schemaFiles() {
  const models = readdirSync(path.join(ROOT, 'prisma', 'models')).sort();
  return ['prisma/schema.prisma', ...models.map((name) => `prisma/models/${name}`)];
}

/** The whole schema as one text. */
export function workingSchema() {
  return schemaFiles()
    .map((file) => readFileSync(path.join(ROOT, file), 'utf8'))
    .join('\n');
}

export function committedSchema() {
  /** @param {string[]} args */
  const git = (...args) => execFileSync('git', args, { cwd: ROOT, encoding: 'utf8' });
  return git('ls-tree', '-r', '--name-only', 'HEAD', 'prisma')
    .split('\n')
    .filter((file) => file.endsWith('.prisma'))
    .map((file) => git('show', `HEAD:${file}`))
    .join('\n');
}
