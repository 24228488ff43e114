// `npm run bench:import`: how long an import takes, and how much memory, at two sizes.
import { createReadStream, writeFileSync } from 'node:fs';
import path from 'node:path';
import { build } from '../scripts/steps/prepare.js';
import { ROOT } from '../scripts/steps/run.js';
import { KEYS_PER_USER, randomKey } from './keys.js';

const SIZES = [10_000, 100_000];
const TARGET = { rows: 100_000, seconds: 30 };

/** Makes the command print its own peak resident memory, in KiB, as it ends. */
const REPORT_MEMORY = `data:text/javascript,process.on('exit', () => console.log('maxRSS', process.resourceUsage().maxRSS))`;

await build();
const { request } = await import('undici');
const { startKeyward } = await import('./keyward.js');
const { describeHardware } = await import('./machine.js');
const { SCRATCH, start, withCleanUp } = await import('./processes.js');

/** @typedef {import('./keyward.js').Keyward} Keyward */

/**
 * Plaintext keys, ten to each new owner.
 *
 * @param {string} name
 * @param {number} rows
 */
function writeFile(name, rows) {
  const keys = Array.from({ length: rows }, randomKey);
  const lines = keys.map((key, row) => {
    const owner = `${name}-${Math.floor(row / KEYS_PER_USER)}@example.test`;
    return `${key},Key ${row},${owner},read write,2099-01-31 18:00:00,2024-05-06T07:08:09Z\n`;
  });
  const file = path.join(SCRATCH, `${name}.csv`);
  writeFileSync(file, `key,name,owner_email,scopes,expires_at,created_at\n${lines.join('')}`);
  return { file, keys };
}

/** @type {Record<string, (keyward: Keyward, file: string) => Promise<number | undefined>>} Each gives its peak MiB. */
const WAYS = {
  async command({ databaseUrl }, file) {
    const args = ['--import', REPORT_MEMORY, path.join(ROOT, 'bin', 'keyward.js'), 'import', file];
    const command = start(process.execPath, args, { DATABASE_URL: databaseUrl });
    if ((await command.exited) !== 0) throw new Error(command.output());
    return Number(/maxRSS (\d+)/.exec(command.output())?.[1]) / 1024;
  },
  async rest({ origin, api }, file) {
    const { plaintext_key } = await api('/api-keys', { tenant_id: null, scopes: ['admin'] });
    const { statusCode, body } = await request(`${origin}/api/v1/imports`, {
      method: 'POST',
      headers: { authorization: `Bearer ${plaintext_key}` },
      body: createReadStream(file),
    });
    const answer = await body.text();
    if (statusCode !== 201) throw new Error(answer);
    return undefined;
  },
};

/**
 * @param {Keyward} keyward
 * @param {string[]} keys
 * @param {number} total The keys that there must be by now.
 */
async function checkImported({ api, sql }, keys, total) {
  const [{ count }] = await sql('SELECT count(*)::int FROM api_keys WHERE imported_at IS NOT NULL');
  if (count !== total) throw new Error(`There are ${count} keys, and not ${total}.`);
  for (let row = keys.length - 1; row >= 0; row -= keys.length / 100) {
    const { code } = await api('/verify', { key: keys[row] });
    if (code !== 'VALID') throw new Error(`The key of row ${row} is ${code}.`);
  }
}

await withCleanUp(async () => {
  const keyward = await startKeyward({ cpuProfile: false });
  const lines = ['Through       Rows  Seconds  Peak MiB'];
  let total = 0;
  for (const [way, importFile] of Object.entries(WAYS)) {
    for (const rows of SIZES) {
      console.log(`• Importing ${rows.toLocaleString('en')} rows: ${way}`);
      const { file, keys } = writeFile(`${way}-${rows}`, rows);
      const began = performance.now();
      const memory = await importFile(keyward, file);
      const seconds = (performance.now() - began) / 1000;
      await checkImported(keyward, keys, (total += rows));

      const missed = rows === TARGET.rows && seconds >= TARGET.seconds;
      if (missed) process.exitCode = 1;
      const figures = [rows.toLocaleString('en'), seconds.toFixed(1), memory?.toFixed(0) ?? '-'];
      lines.push(
        `${way.padEnd(9)}${figures.map((figure) => figure.padStart(9)).join('')}${missed ? `  misses the target of ${TARGET.seconds} s` : ''}`,
      );
    }
  }
  console.log(`\n${lines.join('\n')}\n\nAll keys were stored, and 100 of each file verified.`);
  console.log(describeHardware());
});
