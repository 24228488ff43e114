// `npm run dev`: Next reloads pages by itself, and the server is restarted when its own code changes.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { rmSync } from 'node:fs';
import path from 'node:path';
import { install } from './steps/prepare.js';
import { ROOT } from './steps/run.js';

await install();
const { context } = await import('esbuild');
const { bundleOptions } = await import('./steps/bundle.js');
rmSync(path.join(ROOT, 'dist', '.stamp'), { force: true });

/** @type {import('node:child_process').ChildProcess | undefined} */
let server;

async function stop() {
  if (server?.kill('SIGTERM')) await once(server, 'exit');
}

/** @param {import('esbuild').BuildResult} result */
async function restart({ errors }) {
  if (errors.length > 0) return;
  await stop();
  const args = [path.join(ROOT, 'bin', 'keyward.js'), 'serve', '--dev', ...process.argv.slice(2)];
  server = spawn(process.execPath, args, { stdio: 'inherit' });
}

const builder = await context({
  ...bundleOptions,
  plugins: [{ name: 'restart', setup: (build) => build.onEnd(restart) }],
});
await builder.watch();
for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP'])
  process.on(signal, () => void stop().then(() => process.exit(0)));
