// `npm run bench`: set up all that the benchmark needs, then measure every contender in one run.
import { build } from '../scripts/steps/prepare.js';
import { readFlags } from './flags.js';
import { installTools } from './tools.js';

const flags = readFlags();
await build();
await installTools(flags.groups);
const { benchmark } = await import('./benchmark.js');
const { withCleanUp } = await import('./processes.js');
await withCleanUp(() => benchmark(flags));
