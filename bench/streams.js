// `npm run bench:streams`: the gateway's memory and CPU time with 1,000 open streams, with and without token metering.
import { build } from '../scripts/steps/prepare.js';

const rounds = Number(process.argv[2] ?? 3);
if (!Number.isInteger(rounds) || rounds < 1) {
  console.error('Usage: npm run bench:streams -- [ROUNDS]');
  process.exit(2);
}

await build();
const { measureOpenStreams } = await import('./open-streams.js');
const { withCleanUp } = await import('./processes.js');
await withCleanUp(() => measureOpenStreams(rounds));
