import { symlink, writeFile } from 'node:fs/promises';
import path from 'node:path';
import { expect, test } from 'vitest';
import { freePort } from '@/server/postgres/probes';
import { startLlm } from '../support/llm-upstream';
import { reader, readPage, stepsOf } from '../support/manual';
import { ROOT, startServer } from '../support/processes';

const PAGE = 'docs/selling-llm-apis.md';

test('the guide to selling an LLM or MCP API works as printed', async () => {
  const [server, llm, toolsPort] = await Promise.all([startServer(), startLlm(), freePort()]);
  const ports = { 3000: server.port, 8080: server.gatewayPort, 4000: llm.port };
  const local = (text) =>
    text
      .replace(/(?<=127\.0\.0\.1:)(3000|8080|4000)/g, (port) => ports[port])
      .replace(/\b4001\b/g, toolsPort)
      .replaceAll('npx keyward', `node "${ROOT}/bin/keyward.js"`)
      .replaceAll('curl ', 'curl --fail --silent --show-error ');

  const cwd = path.dirname(server.env.KEYWARD_DATA_DIR);
  await symlink(path.join(ROOT, 'node_modules'), path.join(cwd, 'node_modules'));
  for (const [, code, name] of (await readPage(PAGE)).matchAll(/^```js\n(\/\/ (\S+)\n.*?)^```/gms))
    await writeFile(path.join(cwd, name), local(code));

  const admin = await server.createKey({ tenant_id: null, scopes: ['admin'] });
  const { run, leaveRunning } = reader(['ADMIN_KEY', 'PREPAID_PLAN', 'CUSTOMER_KEY'], {
    ADMIN_KEY: admin.plaintext_key,
  });
  const terminal = { cwd, env: { PATH: process.env.PATH, ...server.env } };
  for (const { command, shown } of await stepsOf(PAGE))
    await (shown === 'Listening\n' ? leaveRunning : run)({ command: local(command), shown }, terminal);

  expect(llm.requests.map(({ headers }) => [headers.authorization, headers['x-api-key']])).toEqual(
    Array(2).fill(['Bearer YOUR_PROVIDER_KEY', undefined]),
  );
});
