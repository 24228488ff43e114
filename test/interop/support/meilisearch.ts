import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { open, rename, rm } from 'node:fs/promises';
import path from 'node:path';
import { request } from 'undici';
import { expect, vi } from 'vitest';
import { program } from '../../../scripts/steps/interop-programs.js';
import { freePort } from '../../../server/postgres/probes';
import { afterFile, scratchFolder } from '../../support/basics';
import { mount } from '../../support/upstream';

const eventually = (check) => vi.waitFor(check, { timeout: 60_000, interval: 20 });

/** The trials send tens of thousands of requests, which would take `fetch` several times as long. */
export const callerOf = (host) => async (route, key, body?, headers?) => {
  const [method, target] = route.split(' ');
  const authorization = key ? `Bearer ${key.plaintext_key ?? key}` : undefined;
  const response = await request(host + target, {
    method,
    headers: { 'content-type': 'application/json', authorization, ...headers },
    body: typeof body === 'object' ? JSON.stringify(body) : body,
  });
  const text = await response.body.text();
  return { status: response.statusCode, text, body: text.startsWith('{') ? JSON.parse(text) : undefined };
};

/** A real Meilisearch on loopback. */
export async function startMeilisearch(masterKey = 'the-master-key-of-meilisearch') {
  const [port, folder] = [await freePort(), await scratchFolder()];
  let stop;
  const meilisearch = {
    url: `http://127.0.0.1:${port}`,
    folder,
    masterKey,
    call: callerOf(`http://127.0.0.1:${port}`),
    /** The body of a call with the master key that must succeed. */
    async admin(route, body?) {
      const response = await meilisearch.call(route, meilisearch.masterKey, body);
      if (response.status >= 300) throw new Error(`${route}: ${response.status} ${response.text}`);
      return response.body;
    },
    /** Waits until its queue is empty. */
    idle: () =>
      eventually(async () =>
        expect((await meilisearch.admin('GET /tasks?statuses=enqueued,processing')).total).toBe(0),
      ),
    /**
     * Runs `steps` while no task can start. Meilisearch cannot be paused, but a snapshot begins by opening the file
     * VERSION, and waits there if that is a named pipe.
     */
    async withQueueHeld(steps) {
      await meilisearch.idle();
      const file = path.join(folder, 'data.ms/VERSION');
      await rename(file, `${file}.kept`);
      execFileSync('mkfifo', [file]);
      const { taskUid } = await meilisearch.admin('POST /snapshots');
      await eventually(async () =>
        expect((await meilisearch.admin(`GET /tasks/${taskUid}`)).status).toBe('processing'),
      );
      const result = await steps();
      await (await open(file, 'w')).close();
      await rename(`${file}.kept`, file);
      await meilisearch.idle();
      return result;
    },
    /** With null, it runs without a master key. */
    async restart(newMasterKey) {
      await stop?.();
      meilisearch.masterKey = newMasterKey;
      const flags = ['--no-analytics', '--http-addr', `127.0.0.1:${port}`, '--experimental-enable-metrics'];
      const env = newMasterKey ? { MEILI_MASTER_KEY: newMasterKey } : {};
      const child = spawn(program('meilisearch'), flags, { cwd: folder, env, stdio: 'ignore' });
      const exited = once(child, 'exit');
      stop = () => (child.kill('SIGKILL'), exited);
      await eventually(() => meilisearch.admin('GET /health'));
    },
  };
  afterFile(async () => {
    await stop();
    await rm(folder, { recursive: true, force: true });
  });
  await meilisearch.restart(masterKey);
  return meilisearch;
}

/** Two documents, of which each customer has one. */
export async function addIndex(meilisearch, name) {
  await meilisearch.admin(`PATCH /indexes/${name}/settings`, { filterableAttributes: ['customer', 'genre'] });
  await meilisearch.admin(`POST /indexes/${name}/documents`, [
    { id: 1, customer: 'ann', genre: 'drama' },
    { id: 2, customer: 'bob', genre: 'comedy' },
  ]);
}

/** Puts Meilisearch behind a server's gateway, which calls it with `credential`. */
export async function behindGateway(
  server,
  meilisearch,
  { credential = meilisearch.masterKey, ...settings } = {},
) {
  const upstream_headers = { Authorization: `Bearer ${credential}` };
  const api = await mount(server, meilisearch, { profile: 'meilisearch', upstream_headers, ...settings });
  const hostOn = ({ gatewayPort }) => `http://127.0.0.1:${gatewayPort}${api.mount_path.replace(/\/$/, '')}`;
  const host = hostOn(server);
  return { ...api, host, hostOn, call: callerOf(host) };
}

/** A response's status, and its error code if it has one. */
export const outcomeOf = ({ status, body }) => `${status} ${body?.code ?? ''}`.trim();
