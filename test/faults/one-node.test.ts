import { once } from 'node:events';
import { connect } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { sql, tally, times, UNKNOWN_ID } from '../support/basics';
import { postgresOf, startServer } from '../support/processes';
import { calls, check, during, FULL, megabytesOf, report, sized } from './trials';

let server = await startServer({ KEYWARD_LEASE: '1s', KEYWARD_LOG_LEVEL: 'info' });

test('a good key is served through a flood of random ones and beside slow clients', async () => {
  const key = await server.createKey();
  await check(server, key);
  const before = megabytesOf(server);
  const slow = await times(sized(20, 500), async () => {
    const socket = connect(server.port, '127.0.0.1').on('error', () => {});
    await once(socket, 'connect');
    socket.write('POST /api/v1/verify HTTP/1.1\r\nHost: a\r\nContent-Length: 9999\r\n\r\n{');
    return socket;
  });
  const good = [];
  const flood = () =>
    calls(sized(300, 100_000), sized(20, 200), (at) => check(server, `ak_${String(at).padStart(64, 'f')}`));
  const refused = await during(flood, 1, async () => good.push(await check(server, key)));
  for (const socket of slow) socket.destroy();
  expect([Object.keys(tally(refused)), Object.keys(tally(good))]).toEqual([['401'], ['200']]);
  const grown = megabytesOf(server) - before;
  report(
    `${refused.length} random keys, ${good.length} good requests; memory grew by ${grown.toFixed(0)} MB`,
  );
  if (FULL) expect(grown).toBeLessThan(200);
});

test('no route answers oversized or malformed input with a 500', async () => {
  const { paths } = (await server.call('GET /api/v1/openapi.json')).body;
  const TEXTS = ['\0', '\ud800', 'x'.repeat(3000), '9'.repeat(400), '-1', '0000-00-00', '__proto__'];
  const VALUES = [...TEXTS, 1e308, -1, null, [[]], { a: { toString: 1 } }, ['\0']];
  const encoded = (text) => encodeURIComponent(text.toWellFormed());
  const attempts = [];
  for (const [template, methods] of Object.entries(paths)) {
    for (const [method, { requestBody, parameters = [] }] of Object.entries(methods)) {
      const at = (id, query = '') => `${method.toUpperCase()} ${template.replace(/\{\w+\}/g, id)}${query}`;
      const fields = Object.keys(requestBody?.content['application/json']?.schema.properties ?? {});
      if (template.includes('{')) attempts.push([at('%00')], [at('%ff')]);
      if (requestBody)
        for (const body of [
          '{',
          '[]',
          Buffer.from([0xff, 0xfe, 0]),
          '['.repeat(50_000),
          ...(FULL ? [' '.repeat(2 ** 21)] : []),
        ])
          attempts.push([at(UNKNOWN_ID), body]);
      for (const field of fields)
        for (const value of VALUES) attempts.push([at(UNKNOWN_ID), { [field]: value }]);
      for (const { name } of parameters.filter((it) => it.in === 'query'))
        for (const text of TEXTS) attempts.push([at(UNKNOWN_ID, `?${name}=${encoded(text)}`)]);
    }
  }
  const chosen = attempts.filter((_, at) => FULL || at % 11 === 0);
  const answers = await calls(chosen.length, 4, async (at) => {
    const [route, body] = chosen[at];
    return [
      (await server.call(route, { body })).status,
      route.slice(0, 100),
      JSON.stringify(body)?.slice(0, 100),
    ];
  });
  report(`${answers.length} requests to ${Object.keys(paths).length} paths`);
  expect(answers.length).toBeGreaterThan(100);
  expect(answers.filter(([status]) => status >= 500)).toEqual([]);
});

test('after kill -9 of the server or of PostgreSQL amid writes, every acknowledged change is there with its audit event', async () => {
  const [created, revoked] = [[], []];
  const write = async () => {
    const key = await server.createKey();
    created.push(key.id);
    await server.api(`DELETE /api-keys/${key.id}`);
    revoked.push(key.id);
  };
  const postgres = () => postgresOf(server.env.KEYWARD_DATA_DIR);
  const kept = await server.createKey();
  for (let round = 0; round < sized(2, 40); round++) {
    const kill = async () => {
      const target = revoked.length + 2 + (round % 5);
      await expect.poll(() => revoked.length, { interval: 7 }).toBeGreaterThan(target);
      if (round % 2) return server.stop('SIGKILL');
      process.kill((await postgres()).pid, 'SIGKILL');
      await sleep(100);
    };
    await during(kill, 4, () => write().catch(() => sleep(10)));
    if (round % 2) server = await startServer(server.env);
    await expect
      .poll(() => server.call(`GET /api/v1/api-keys/${kept.id}`).then(({ status }) => status))
      .toBe(200);
  }
  const stored = async (ids, action, condition) => {
    const text = `SELECT count(*)::int FROM api_keys k JOIN audit_events ON target_id = k.id AND action = $2 WHERE k.id = ANY ($1) AND ${condition}`;
    return (await sql((await postgres()).url, text, [ids, action]))[0].count;
  };
  expect([
    await stored(created, 'key.created', 'true'),
    await stored(revoked, 'key.revoked', 'revoked_at IS NOT NULL'),
  ]).toEqual([created.length, revoked.length]);
  expect(await check(server, kept)).toBe(200);
  report(`${created.length} creates and ${revoked.length} revokes were acknowledged`);
});
