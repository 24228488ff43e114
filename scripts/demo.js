// `npm run demo`: set up as `npm start` does, then serve sample data from a data folder of its own.
import { build } from './steps/prepare.js';

await build();
const { bundleOptions } = await import('./steps/bundle.js');
await (await import('esbuild')).build({ ...bundleOptions, entryPoints: { demo: 'scripts/demo/main.ts' } });
await import(new URL('../dist/demo.js', import.meta.url).href);
