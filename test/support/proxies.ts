import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFile, rm, writeFile } from 'node:fs/promises';
import http from 'node:http';
import https from 'node:https';
import net from 'node:net';
import path from 'node:path';
import { text } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';
import { WebSocketServer } from 'ws';
import { program } from '../../scripts/steps/interop-programs.js';
import { onPath } from '../../scripts/steps/on-path.js';
import { freePort } from '../../server/postgres/probes';
import { afterFile, scratchFolder } from './basics';
import { ROOT } from './processes';

const PROXIES = {
  nginx: {
    language: 'nginx',
    changes: (port) => [
      ['listen 80;', `listen 127.0.0.1:${port};`],
      ['/var/log/nginx/access.log', 'access.log'],
    ],
    args: (folder, file) => ['-p', folder, '-c', file, '-e', 'stderr'],
    // One process, because root's workers would run as a user who cannot enter the folder.
    configure: (recipe) => `
      daemon off;
      master_process off;
      pid nginx.pid;
      error_log stderr warn;
      events {}
      http {
        access_log off;
        types { text/html html; }
        ${['client_body', 'proxy', 'fastcgi', 'uwsgi', 'scgi'].map((kind) => `${kind}_temp_path ${kind};`).join('\n')}
        ${recipe}
      }`,
  },
  caddy: {
    language: 'caddyfile',
    changes: (port, upstreamPort) => [
      ['api.example.com', `http://127.0.0.1:${port}`],
      ['\\.1:4000/', `\\.1:${upstreamPort}/`],
    ],
    args: (_folder, file) => ['run', '--adapter', 'caddyfile', '--config', file],
    // A Caddyfile has one block of global options, so these join the recipe's.
    configure: (recipe) =>
      replaceOnce(recipe, /^\{\n/, '{\n\tadmin off\n\tauto_https off\n\tdefault_bind 127.0.0.1\n'),
  },
  traefik: {
    language: 'yaml',
    changes: () => [['api.example.com', '127.0.0.1']],
    args: (_folder, file, port) => [
      '--global.checkNewVersion=false',
      '--global.sendAnonymousUsage=false',
      `--entryPoints.web.address=127.0.0.1:${port}`,
      `--providers.file.filename=${file}`,
      '--accessLog=true',
      '--accessLog.fields.names.RequestPath=drop',
    ],
    configure: (recipe) => recipe,
  },
};

/** Runs the recipe that docs/proxies.md prints for one of `PROXIES`, with only its addresses and paths changed. */
export async function startProxy(name, { keywardPort, upstreamPort }) {
  const { language, changes, configure } = PROXIES[name];
  const port = await freePort();
  const recipe = await printedRecipe('proxies', language, [
    [/127\.0\.0\.1:3000\b/, `127.0.0.1:${keywardPort}`],
    [/127\.0\.0\.1:4000\b/, `127.0.0.1:${upstreamPort}`],
    ...changes(port, upstreamPort),
  ]);
  const log = await run(name, configure(recipe), port);
  // Traefik listens before it has read its routes.
  while (name === 'traefik' && (await send(port, 'GET /')).status === 404) await sleep(25);
  return { url: `http://127.0.0.1:${port}`, log, call: (route, options?) => send(port, route, options) };
}

/** Runs the Caddyfile of docs/deployment.md for keys.localhost and api.localhost, with Caddy's own certificates. */
export async function startTlsProxy(port, server) {
  const recipe = await printedRecipe('deployment', 'caddyfile', [
    ['keys.example.com', `keys.localhost:${port}`],
    ['api.example.com', `api.localhost:${port}`],
    [/127\.0\.0\.1:3000\b/, `127.0.0.1:${server.port}`],
    [/127\.0\.0\.1:8080\b/, `127.0.0.1:${server.gatewayPort}`],
  ]);
  const options = `{
    admin off
    default_bind 127.0.0.1
    auto_https disable_redirects
    local_certs
    skip_install_trust
  }`;
  await run('caddy', `${options}\n${recipe}`, port);
  return { call: (tlsName, route, more?) => send(port, route, { ...more, tlsName }) };
}

/** Runs the nginx lines of docs/gateway.md, which serve the gateway under /api. Returns that URL. */
export async function startPrefixProxy(gatewayPort) {
  const port = await freePort();
  const recipe = await printedRecipe('gateway', 'nginx', [['127.0.0.1:8080', `127.0.0.1:${gatewayPort}`]]);
  await run('nginx', PROXIES.nginx.configure(`server { listen 127.0.0.1:${port}; ${recipe} }`), port);
  return `http://127.0.0.1:${port}/api`;
}

/** An nginx that passes every request on to a port, with the path decoded and normalised as nginx itself reads it. */
export async function startNormalizingNginx(upstreamPort) {
  const port = await freePort();
  const recipe = `server {
    listen 127.0.0.1:${port};
    location / { proxy_pass http://127.0.0.1:${upstreamPort}/; }
  }`;
  await run('nginx', PROXIES.nginx.configure(recipe), port);
  return { port };
}

/** Returns a function that gives the proxy's logs. */
async function run(name, config, port) {
  const command = name === 'traefik' ? program(name) : onPath(name);
  if (!command) throw new Error(`These tests need ${name}. Install it with your package manager.`);
  const folder = await scratchFolder();
  afterFile(() => rm(folder, { recursive: true, force: true }));
  const file = path.join(folder, `config.${PROXIES[name].language}`);
  await writeFile(file, config);

  const child = spawn(command, PROXIES[name].args(folder, file, port), {
    env: { HOME: folder, XDG_CONFIG_HOME: folder, XDG_DATA_HOME: folder },
    stdio: ['ignore', 'pipe', 'pipe'],
  });
  let log = '';
  for (const stream of [child.stdout, child.stderr])
    stream.setEncoding('utf8').on('data', (more) => (log += more));
  let running = true;
  const exited = once(child, 'close').then(() => (running = false));
  afterFile(() => (child.kill('SIGKILL'), exited));

  while (!(await isListening(port))) {
    if (!running) throw new Error(`${name} did not start:\n${log}`);
    await sleep(25);
  }
  return async () => log + (await readFile(path.join(folder, 'access.log'), 'utf8').catch(() => ''));
}

async function printedRecipe(doc, language, replacements) {
  const page = await readFile(path.join(ROOT, `docs/${doc}.md`), 'utf8');
  const blocks = [...page.matchAll(/^```(\w+)\n(.*?)^```$/gms)].filter((block) => block[1] === language);
  if (blocks.length !== 1) throw new Error(`docs/${doc}.md has ${blocks.length} ${language} blocks.`);
  return replacements.reduce((config, [from, to]) => replaceOnce(config, from, to), blocks[0][2]);
}

/** A host and port that was not replaced would send the tests to whatever listens there. */
function replaceOnce(config, from, to) {
  const parts = config.split(from);
  if (parts.length !== 2) throw new Error(`The recipe has ${from} ${parts.length - 1} times, not once.`);
  return parts.join(to);
}

/** This avoids `fetch`, which normalises paths, joins repeated headers, and cannot choose its source IP address. */
async function send(port, route, { key, headers, body, from, tlsName } = {}) {
  const [method, target] = route.split(' ');
  const request = (tlsName ? https : http).request({
    host: '127.0.0.1',
    port,
    method,
    path: target,
    localAddress: from,
    agent: false,
    ...(tlsName && { servername: tlsName, rejectUnauthorized: false }),
    headers: {
      ...(tlsName && { host: `${tlsName}:${port}` }),
      ...(key && { authorization: `Bearer ${key.plaintext_key ?? key}` }),
      ...headers,
    },
  });
  const [response] = await once(request.end(body), 'response');
  const content = await text(response);
  return {
    status: response.statusCode,
    // A repeated header stays a list, so it never equals the one value that a test expects.
    headers: Object.fromEntries(
      Object.entries(response.headersDistinct).map(([name, all]) => [name, all.length > 1 ? all : all[0]]),
    ),
    text: content,
    body: response.headers['content-type']?.includes('json') ? JSON.parse(content) : undefined,
  };
}

/**
 * An API that keeps what it is sent, and answers with the status and headers in `X-Answer` and `X-Answer-Headers`.
 * It echoes on a WebSocket, and an event stream gets one event and stays open.
 */
export async function startUpstream() {
  const requests = [];
  const server = http.createServer(async (request, response) => {
    const { method, url, headers } = request;
    requests.push({ method, url, headers, body: await text(request) });
    const status = Number(headers['x-answer'] ?? 200);
    response.writeHead(status, {
      ...(status === 401 && { 'www-authenticate': 'Basic realm="upstream"' }),
      ...(headers.accept === 'text/event-stream' && { 'content-type': headers.accept }),
      ...JSON.parse(headers['x-answer-headers'] ?? '{}'),
    });
    if (headers.accept === 'text/event-stream') response.write('data: first\n\n');
    else response.end('from the upstream');
  });
  new WebSocketServer({ server }).on('connection', (socket, { method, url, headers }) => {
    requests.push({ method, url, headers });
    socket.on('message', (message) => socket.send(String(message))).on('error', () => {});
  });
  afterFile(() => (server.close(), server.closeAllConnections()));
  return { port: await listenOnLoopback(server), requests };
}

/** Passes connections on to a port, and counts them. */
export async function countingRelay(port) {
  const relay = { connections: 0 };
  const server = net.createServer((client) => {
    relay.connections += 1;
    const target = net.connect(port, '127.0.0.1');
    client.on('error', () => target.destroy()).pipe(target);
    target.on('error', () => client.destroy()).pipe(client);
  });
  afterFile(() => void server.close());
  return Object.assign(relay, { port: await listenOnLoopback(server) });
}

/** Serves a request handler until the file's tests end, and returns its URL. */
export async function listen(handler) {
  const server = http.createServer(handler);
  afterFile(() => (server.close(), server.closeAllConnections()));
  return `http://127.0.0.1:${await listenOnLoopback(server)}`;
}

async function listenOnLoopback(server) {
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return server.address().port;
}

function isListening(port) {
  const socket = net.connect(port, '127.0.0.1');
  return once(socket, 'connect').then(
    () => (socket.destroy(), true),
    () => false,
  );
}
