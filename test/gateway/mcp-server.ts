import { randomUUID } from 'node:crypto';
import { McpServer } from '@modelcontextprotocol/sdk/server/mcp.js';
import { SSEServerTransport } from '@modelcontextprotocol/sdk/server/sse.js';
import { StreamableHTTPServerTransport } from '@modelcontextprotocol/sdk/server/streamableHttp.js';
import { startUpstream } from '../support/upstream';

function connect(transport) {
  const server = new McpServer({ name: 'sample', version: '1.0.0' });
  server.registerTool('whoami', {}, ({ requestInfo }) => ({
    content: [{ type: 'text', text: requestInfo.headers['x-keyward-key-id'] }],
  }));
  return server.connect(transport);
}

/**
 * An MCP server that knows nothing of the gateway. It serves Streamable HTTP at /mcp and the SSE transport at /sse, and
 * its one tool returns the caller's key id.
 */
export function startMcpServer() {
  const sessions = new Map();
  return startUpstream(async (request, response) => {
    const { pathname, searchParams } = new URL(request.url, 'http://upstream');
    const session = sessions.get(searchParams.get('sessionId') ?? request.headers['mcp-session-id']);
    if (pathname === '/sse') {
      const transport = new SSEServerTransport('/messages', response);
      sessions.set(transport.sessionId, transport);
      await connect(transport);
    } else if (pathname === '/messages') {
      await session.handlePostMessage(request, response);
    } else if (session) {
      await session.handleRequest(request, response);
    } else {
      const transport = new StreamableHTTPServerTransport({
        sessionIdGenerator: randomUUID,
        onsessioninitialized: (id) => void sessions.set(id, transport),
      });
      await connect(transport);
      await transport.handleRequest(request, response);
    }
  });
}
