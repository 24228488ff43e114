import { expect, test } from 'vitest';
import { times } from './support/basics';
import { createDatabase } from './support/database';
import { startServer } from './support/processes';

const settings = { DATABASE_URL: await createDatabase(), KEYWARD_LEASE: '2s' };
const [a, b] = await times(2, () => startServer(settings));

/** Hammers both servers while `revoke` runs, and returns the answers to requests sent after it returned. */
async function answersAfter(key, revoke) {
  expect([await a.check(key), await b.check(key)]).toEqual([200, 200]);
  let revoked = false;
  const answers = [];
  const hammering = times(8, async (worker) => {
    for (let sent = 0; sent < 20_000 && answers.length < 24; sent++) {
      const counts = revoked;
      const status = await (worker % 2 ? a : b).check(key);
      if (counts) answers.push(status);
    }
  });
  await revoke();
  revoked = true;
  await hammering;
  return new Set(answers);
}

test('a revoke that races with many verifications is never followed by a "valid", on either server', async () => {
  for (let round = 0; round < 40; round++) {
    const key = await a.createKey();
    expect(await answersAfter(key, () => a.api(`DELETE /api-keys/${key.id}`))).toEqual(new Set([401]));
  }
});

test('a revoke from the CLI, in another process, holds on the next request', async () => {
  const key = await a.createKey();
  expect(await answersAfter(key, () => a.cli(['keys', 'revoke', key.id]))).toEqual(new Set([401]));
});

test('a server that was frozen through a revoke does not answer from its old cache', async () => {
  const key = await a.createKey();
  expect(await b.check(key)).toBe(200);
  b.child.kill('SIGSTOP');
  let queued;
  try {
    await a.api(`DELETE /api-keys/${key.id}`);
    queued = b.check(key);
    await a.check(key);
  } finally {
    b.child.kill('SIGCONT');
  }
  expect(await queued).toBe(401);
});
