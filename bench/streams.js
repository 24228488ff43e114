// `npm run bench:streams`: the gateway's memory and CPU time with 1,000 open streams, with and without token metering.
import { build } from '../scripts/steps/prepare.js';

await build();
const { measureOpenStreams } = await import('./open-streams.js');
const { withCleanUp } = await import('./processes.js');
await withCleanUp(measureOpenStreams);
