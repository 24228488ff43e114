import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import path from 'node:path';
import { expect, test } from 'vitest';
import { program } from '@/scripts/steps/interop-programs';
import { ROOT, startServer } from '../support/processes';
import { startRedis } from '../support/redis';

const folder = path.join(ROOT, 'examples/prometheus');
const [rules, unitTests] = ['alerts.yml', 'alerts.test.yml'].map((name) =>
  readFileSync(path.join(folder, name), 'utf8'),
);
const all = (text, pattern) => new Set(text.match(pattern));

function promtool(args, input?) {
  const { status, stdout, stderr } = spawnSync(program('promtool'), args, {
    cwd: folder,
    input,
    encoding: 'utf8',
  });
  return { status, output: stdout + stderr };
}

test('promtool accepts the alert rules, and each fires when its unit test says', () => {
  const success = { status: 0, output: expect.stringContaining('SUCCESS') };
  expect(promtool(['check', 'rules', 'alerts.yml'])).toEqual(success);
  expect(promtool(['test', 'rules', 'alerts.test.yml'])).toEqual(success);
  expect(all(unitTests, /(?<=alertname: )\w+/g)).toEqual(all(rules, /(?<=alert: )\w+/g));
});

test('a server has every metric that the rules name, the manual lists all it has, and promtool finds no fault in them', async () => {
  const settings = { REDIS_URL: (await startRedis()).url };
  const server = await startServer(settings);
  await server.api('POST /apis', { slug: 'shop', upstream_url: server.url });
  await server.call('GET /api/v1/auth?check=key&api=shop', { key: await server.createKey() });
  const { text } = await server.call('GET /metrics');
  expect([...all(text, /^keyward_\w+/gm)]).toEqual(expect.arrayContaining([...all(rules, /keyward_\w+/g)]));
  const manual = readFileSync(path.join(ROOT, 'docs/monitoring.md'), 'utf8');
  expect(all(manual, /(?<=^\| `)keyward_\w+/gm)).toEqual(all(text, /(?<=^# TYPE )keyward_\w+/gm));
  const own = text.match(/^(# \w+ )?keyward_.*\n/gm).join('');
  expect(promtool(['check', 'metrics'], own)).toEqual({ status: 0, output: '' });
});
