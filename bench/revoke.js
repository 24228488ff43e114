// `npm run bench:revoke`: how long an emergency revocation of 100,000 keys takes, until every server has applied it.
import { build } from '../scripts/steps/prepare.js';

await build();
const { benchmarkRevocation } = await import('./revocation.js');
await benchmarkRevocation();
