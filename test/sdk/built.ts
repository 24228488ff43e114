import { execFile } from 'node:child_process';
import { cp, rm, writeFile } from 'node:fs/promises';
import path from 'node:path';
import { promisify } from 'node:util';
import { describe, expect, test } from 'vitest';
import { afterFile, scratchFolder } from '../support/basics';
import { ROOT } from '../support/processes';
import { server, verifyKey } from './shared-server';

describe('the built SDK, in a project with no other package', async () => {
  const project = await scratchFolder();
  afterFile(() => rm(project, { recursive: true }));
  for (const part of ['package.json', 'dist/sdk'])
    await cp(path.join(ROOT, part), path.join(project, 'node_modules/keyward', part), { recursive: true });
  const node = (...args) => promisify(execFile)(process.execPath, args, { cwd: project });

  test('runs', async () => {
    const program = `
      import { createClient } from 'keyward/sdk';
      const client = createClient({ url: process.argv[2], verifyKey: process.argv[3] });
      console.log((await client.verify({ key: 'ak_unknown' })).code);`;
    await writeFile(path.join(project, 'main.mjs'), program);
    expect((await node('main.mjs', server.url, verifyKey)).stdout).toBe('NOT_FOUND\n');
  });

  test('has types', async () => {
    const program = `
      import { createClient, type KeywardClient, nextGuard } from 'keyward/sdk';
      const verdict = await createClient({ url: '', verifyKey: '' }).verify({ key: '' });
      export const id: string = verdict.valid ? verdict.key_id : verdict.code;
      // @ts-expect-error
      export const code: number = verdict.code;

      const client = createClient({ url: '', verifyKey: '' });
      const reserved = await client.reserve({ key: '', reserve: 5 });
      if (reserved.valid) await client.settle({ reservation_id: reserved.reservation_id, cost: 1 });
      // @ts-expect-error
      await client.reserve({ key: '', reserve: 5, cost: 1 });

      const stub: KeywardClient = { endpoint: '', verify: async () => verdict };
      const guard = nextGuard(stub, { reserve: (request) => request.url.length });
      // @ts-expect-error
      await guard.settle(new Request(''), '5');

      nextGuard(client, { keySources: ['basic'] })((request, context, key) => Response.json(key.key_id));
      const open = nextGuard(client, { api: 'shop', allowPublic: true });
      open((request, context, key) => Response.json(key?.key_id));
      // @ts-expect-error
      open((request, context, key) => Response.json(key.key_id));`;
    await writeFile(path.join(project, 'main.mts'), program);
    const tsc = path.join(ROOT, 'node_modules/typescript/bin/tsc');
    const flags = ['--noEmit', '--strict', '--module', 'nodenext', '--skipDefaultLibCheck'];
    expect((await node(tsc, ...flags, 'main.mts').catch((failure) => failure)).stdout).toBe('');
  });
});
