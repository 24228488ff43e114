import { Client } from '@modelcontextprotocol/sdk/client/index.js';
import { SSEClientTransport } from '@modelcontextprotocol/sdk/client/sse.js';
import { StreamableHTTPClientTransport } from '@modelcontextprotocol/sdk/client/streamableHttp.js';
import { expect, test } from 'vitest';
import { mount } from '../support/upstream';
import { startMcpServer } from './mcp-server';
import { gatewayServer } from './shared-server';

const { server, key } = await gatewayServer();
const upstream = await startMcpServer();

test.each([
  ['the SSE transport under a mount path', SSEClientTransport, '', '/sse'],
  ['Streamable HTTP under a mount path', StreamableHTTPClientTransport, '', '/mcp'],
  ['Streamable HTTP at the mount path itself', StreamableHTTPClientTransport, '/mcp', ''],
])('the official MCP client calls a tool over %s', async (_, Transport, basePath, path) => {
  const { mount_path } = await mount(server, { url: upstream.url + basePath });
  const transport = new Transport(new URL(`http://127.0.0.1:${server.gatewayPort}${mount_path}${path}`), {
    requestInit: { headers: { authorization: `Bearer ${key.plaintext_key}` } },
  });
  const client = new Client({ name: 'test', version: '1.0.0' });
  await client.connect(transport);
  expect((await client.callTool({ name: 'whoami' })).content).toEqual([{ type: 'text', text: key.id }]);
  await transport.terminateSession?.();
  await client.close();
});
