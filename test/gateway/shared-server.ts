import { execFileSync } from 'node:child_process';
import { readFile } from 'node:fs/promises';
import path from 'node:path';
import { afterFile } from '../support/basics';
import { createDatabase } from '../support/database';
import { newDataDir, startServer } from '../support/processes';
import { mount, startUpstream } from '../support/upstream';

const SELF_SIGNED =
  'req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -days 1 -subj /CN=test -addext subjectAltName=DNS:localhost';

let started;

/**
 * The running test file's server, with a key and an API whose upstream echoes each request. Files that
 * gateway.test.ts imports share one. `tls` is a certificate for localhost that the server trusts.
 */
export function gatewayServer() {
  return (started ??= start());
}

async function start() {
  afterFile(() => (started = undefined));
  const settings = { DATABASE_URL: await createDatabase(), KEYWARD_DATA_DIR: await newDataDir() };
  const [certFile, keyFile] = ['cert.pem', 'key.pem'].map((name) =>
    path.join(settings.KEYWARD_DATA_DIR, '..', name),
  );
  execFileSync('openssl', [...SELF_SIGNED.split(' '), '-out', certFile, '-keyout', keyFile], {
    stdio: 'ignore',
  });
  const tls = { cert: await readFile(certFile), key: await readFile(keyFile) };
  const server = await startServer({
    ...settings,
    KEYWARD_DRAIN_TIMEOUT: '2s',
    NODE_EXTRA_CA_CERTS: certFile,
  });
  const upstream = await startUpstream();
  return {
    server,
    settings,
    tls,
    upstream,
    api: await mount(server, upstream),
    key: await server.createKey(),
  };
}
