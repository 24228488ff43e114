// `npm test`: set up all that the tests need, then run every check, the quickest first.
import { passes } from './steps/run.js';
import { keepScratchInMemory } from './steps/scratch-in-memory.js';
import { downloadChromium } from './steps/test-tools.js';

const quiet = { quiet: true };

/** @param {Promise<boolean>[]} steps */
async function requireAll(...steps) {
  if ((await Promise.all(steps)).includes(false)) process.exit(1);
}

await requireAll(
  passes('Programs for the tests', ['node', 'scripts/install-test-programs.js'], quiet),
  passes('Packages and build', ['node', 'scripts/build.js']),
);
await downloadChromium();

await requireAll(
  passes('Formatting', ['prettier', '--check', '.'], quiet),
  passes('Import boundaries', ['depcruise', 'app', 'cli', 'components', 'core', 'sdk', 'server'], quiet),
  passes('What Next bundles', ['depcruise', '--config', '.dependency-cruiser.bundle.js', 'app'], quiet),
  passes('Unused code', ['knip'], quiet),
  passes('Code that only tests use', ['knip', '--production', '--workspace', '.'], quiet),
  passes('Types', ['tsc'], quiet),
);

keepScratchInMemory();
await requireAll(
  // The tests often wait, and ESLint takes the processor's time that they leave.
  passes('ESLint', ['nice', '-n', '19', 'eslint', '--max-warnings=0', '.'], quiet),
  // every-route.test.ts and gateway.test.ts run the excluded files, on one server instead of one each.
  passes('Vitest', ['vitest', 'run', '--exclude', 'test/{rest/routes,gateway}/**']).then(
    (passed) => passed && passes('Playwright', ['playwright', 'test']),
  ),
);
