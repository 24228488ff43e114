import { step } from '../scripts/steps/run.js';
import { onPath } from '../scripts/steps/test-tools.js';
import { unlessFresh } from '../scripts/steps/unless-fresh.js';
import { PEERS } from './groups.js';

/**
 * Installs what the chosen contenders need.
 *
 * @param {import('./groups.js').Group[]} groups
 */
export async function installTools(groups) {
  const withPeers = groups.some(({ contenders }) => contenders.some((name) => PEERS.includes(name)));
  const withGateway = groups.some(({ name }) => name === 'gateway');
  installPrograms(['wrk', ...(withPeers ? ['redis-server'] : []), ...(withGateway ? ['nginx'] : [])]);
  if (!withPeers) return;
  await unlessFresh('bench/node_modules/.keyward-stamp', ['bench/package-lock.json'], () =>
    step('Installing the peers', ['npm', 'ci', '--prefix', 'bench', '--ignore-scripts'], { quiet: true }),
  );
}

/** @param {string[]} programs Each has an apt package of the same name. */
function installPrograms(programs) {
  const missing = programs.filter((program) => !onPath(program));
  if (missing.length === 0) return;
  if (process.getuid?.() !== 0 || !onPath('apt-get')) {
    console.error(
      `The benchmark needs ${missing.join(', ')}. Install with your package manager, and run it again.`,
    );
    process.exit(1);
  }
  const options = { quiet: true, env: { DEBIAN_FRONTEND: 'noninteractive' } };
  step('Updating the package lists', ['apt-get', 'update'], options);
  step(
    `Installing ${missing.join(', ')}`,
    ['apt-get', 'install', '-y', '--no-install-recommends', ...missing],
    options,
  );
}
