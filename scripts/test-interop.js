// `npm run test:interop`: the trials of test/interop, against real PostgreSQL, Redis and other programs, and
// short versions of those in test/faults. Then come those of test/package, which install Keyward with npm and git.
// Its arguments go to Vitest, so `npm run test:interop -- disk` runs the files with "disk" in their names.
import { installInteropPrograms } from './steps/interop-programs.js';
import { build } from './steps/prepare.js';
import { step } from './steps/run.js';
import { keepScratchInMemory } from './steps/scratch-in-memory.js';
import { downloadChromium, installTestPrograms } from './steps/test-tools.js';

installTestPrograms();
installInteropPrograms();
await build();
await downloadChromium();

keepScratchInMemory();
const vitest = ['vitest', 'run', '--config', 'vitest.interop.config.ts'];
const chosen = process.argv.slice(2);
if (chosen.length > 0) step('Trials', [...vitest, ...chosen]);
else {
  step('Trials', [...vitest, 'test/interop/', 'test/faults/']);
  // An install builds Keyward, which would leave the nodes of a failover trial too little time to keep their leases.
  step('Installs', [...vitest, 'test/package/']);
}
