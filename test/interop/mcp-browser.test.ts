import { chromium } from '@playwright/test';
import { build } from 'esbuild';
import { expect, test } from 'vitest';
import { systemChromium } from '@/scripts/steps/test-tools';
import { startMcpServer } from '../gateway/mcp-server';
import { afterFile } from '../support/basics';
import { ROOT, startServer } from '../support/processes';
import { mount, startUpstream } from '../support/upstream';

const contents = `
  export { Client } from '@modelcontextprotocol/sdk/client/index.js';
  export { SSEClientTransport } from '@modelcontextprotocol/sdk/client/sse.js';
  export { StreamableHTTPClientTransport } from '@modelcontextprotocol/sdk/client/streamableHttp.js';`;
const bundle = await build({
  stdin: { contents, resolveDir: ROOT },
  bundle: true,
  write: false,
  globalName: 'mcp',
});

const server = await startServer();
const key = await server.createKey();
const site = await startUpstream((_, response) => response.setHeader('content-type', 'text/html').end());
const api = await mount(server, await startMcpServer(), { cors_origins: [site.url] });
const browser = await chromium.launch({ executablePath: systemChromium() });
afterFile(() => browser.close());

test.each([
  ['SSEClientTransport', '/sse'],
  ['StreamableHTTPClientTransport', '/mcp'],
])('a page on another origin calls an MCP tool with %s', async (name, path) => {
  const page = await browser.newPage();
  await page.goto(site.url);
  await page.addScriptTag({ content: bundle.outputFiles[0].text });
  const result = await page.evaluate(
    async ([name, url, authorization]) => {
      const { mcp } = globalThis;
      const transport = new mcp[name](new URL(url), { requestInit: { headers: { authorization } } });
      const client = new mcp.Client({ name: 'page', version: '1.0.0' });
      await client.connect(transport);
      const { content } = await client.callTool({ name: 'whoami' });
      await transport.terminateSession?.();
      return content;
    },
    [name, `http://127.0.0.1:${server.gatewayPort}${api.mount_path}${path}`, `Bearer ${key.plaintext_key}`],
  );
  expect(result).toEqual([{ type: 'text', text: key.id }]);
});
