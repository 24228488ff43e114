// `npm run bench:scale`: a million keys against a thousand, and several nodes, in one run.
import { build } from '../scripts/steps/prepare.js';
import { installPrograms } from '../scripts/steps/test-tools.js';

const PARTS = ['pages', 'checks', 'nodes'];
const chosen = process.argv.length > 2 ? process.argv.slice(2) : PARTS;
if (chosen.some((part) => !PARTS.includes(part))) {
  console.error(`Usage: npm run bench:scale -- [${PARTS.join('] [')}]`);
  process.exit(2);
}

await build();
installPrograms(['wrk', 'redis-server']);
const { withCleanUp } = await import('./processes.js');
const { describeHardware } = await import('./machine.js');
const { startFilled } = await import('./scale/fill.js');

await withCleanUp(async () => {
  const small = await startFilled(1000);
  if (chosen.includes('nodes')) await (await import('./scale/nodes.js')).measureNodes(small);
  if (chosen.some((part) => part !== 'nodes')) {
    const large = await startFilled(1_000_000);
    if (chosen.includes('pages')) await (await import('./scale/pages.js')).measurePages(small, large);
    if (chosen.includes('checks')) await (await import('./scale/checks.js')).measureChecks(small, large);
  }
  console.log(`\n${describeHardware()}`);
});
