// `npm test`: set up all that the tests need, then run every check, the quickest first.
import { build } from './steps/prepare.js';
import { step } from './steps/run.js';
import { installChromium, installPrograms } from './steps/test-tools.js';

installPrograms(['nginx', 'caddy', 'openssl']);
await build();
await installChromium();

const quiet = { quiet: true };
step('Formatting', ['prettier', '--check', '.'], quiet);
step('Import boundaries', ['depcruise', 'app', 'cli', 'components', 'core', 'sdk', 'server'], quiet);
step('Types', ['tsc'], quiet);
step('ESLint', ['eslint', '--max-warnings=0', '.'], quiet);
step('Vitest', ['vitest', 'run']);
step('Playwright', ['playwright', 'test']);
