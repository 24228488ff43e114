import { step } from '../scripts/steps/run.js';
import { installPrograms } from '../scripts/steps/test-tools.js';
import { unlessFresh } from '../scripts/steps/unless-fresh.js';
import { PEERS } from './groups.js';

/**
 * Installs what the chosen contenders need.
 *
 * @param {import('./groups.js').Group[]} groups
 */
export async function installTools(groups) {
  const withPeers = groups.some(({ contenders }) =>
    contenders.some((name) => [...PEERS, 'keyward-redis'].includes(name)),
  );
  const withNginx = groups.some(
    ({ name, contenders }) => ['gateway', 'routes'].includes(name) || contenders.includes('nginx-map'),
  );
  installPrograms(['wrk', ...(withPeers ? ['redis-server'] : []), ...(withNginx ? ['nginx'] : [])]);
  if (!withPeers) return;
  await unlessFresh('bench/node_modules/.keyward-stamp', ['bench/package-lock.json'], () =>
    step('Installing the peers', ['npm', 'ci', '--prefix', 'bench', '--ignore-scripts'], { quiet: true }),
  );
}
