import { rm } from 'node:fs/promises';
import path from 'node:path';
import { build } from 'esbuild';
import { ROOT } from './run.js';

/** @type {import('esbuild').BuildOptions} */
export const bundleOptions = {
  absWorkingDir: ROOT,
  entryPoints: { keyward: 'cli/main.ts' },
  outdir: 'dist',
  bundle: true,
  packages: 'external',
  platform: 'node',
  format: 'esm',
  target: 'node20',
  sourcemap: true,
  logLevel: 'warning',
};

/** Bundles the CLI, the server and the core into `dist/`. */
export async function bundle() {
  await rm(path.join(ROOT, 'dist'), { recursive: true, force: true });
  await build(bundleOptions);
}
