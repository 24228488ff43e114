// `npm run test:faults`: the trials of test/faults at their full length. docs/reliability.md describes them.
import { build } from './steps/prepare.js';
import { step } from './steps/run.js';
import { installPrograms } from './steps/test-tools.js';

installPrograms(['redis-server']);
await build();

const flags = [
  '--config=vitest.interop.config.ts',
  '--maxWorkers=1',
  '--testTimeout=900000',
  '--reporter=verbose',
  ...process.argv.slice(2),
];
step('Trials', ['vitest', 'run', 'test/faults', ...flags], { env: { FULL_TRIALS: '1' } });
