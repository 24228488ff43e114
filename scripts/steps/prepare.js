// These steps run before any package is installed, so they import only Node's own modules.
import { schemaFiles } from './read-schema.js';
import { step } from './run.js';
import { unlessFresh } from './unless-fresh.js';

const PACKAGES = ['package.json', 'package-lock.json'];

/** Installs the packages and generates the database client. */
export async function install() {
  assertNodeVersion();
  await unlessFresh('node_modules/.keyward-stamp', ['package-lock.json'], () =>
    step(
      'Installing packages (about a minute)',
      ['npm', 'ci', '--include=dev', '--include=optional', '--ignore-scripts'],
      {
        quiet: true,
      },
    ),
  );
  await unlessFresh('core/database/generated/.stamp', [...PACKAGES, ...schemaFiles()], () =>
    step('Generating the database client', ['prisma', 'generate', '--schema', 'prisma'], { quiet: true }),
  );
}

/** Builds whatever is out of date. */
export async function build() {
  await install();
  await unlessFresh(
    'dist/.stamp',
    [...PACKAGES, 'cli', 'core', 'server', 'scripts/steps/bundle.js'],
    async () => {
      console.log('• Building the server');
      await (await import('./bundle.js')).bundle();
    },
  );
  await unlessFresh('dist/sdk/.stamp', [...PACKAGES, 'sdk', 'scripts/steps/bundle.js'], async () => {
    console.log('• Building the SDK');
    await (await import('./bundle.js')).bundleSdk();
  });
  await unlessFresh(
    '.next/keyward-stamp',
    [...PACKAGES, 'app', 'components', 'core', 'public', 'next.config.js'],
    () =>
      step('Building the dashboard (about a minute)', ['next', 'build'], {
        quiet: true,
        env: { NODE_ENV: 'production' },
      }),
  );
}

function assertNodeVersion() {
  const [major = 0, minor = 0] = process.versions.node.split('.').map(Number);
  if (major >= 24 || (major === 22 && minor >= 12) || (major === 20 && minor >= 19)) return;
  console.error(`Keyward needs Node 20.19, 22.12, 24 or later. This is Node ${process.versions.node}.`);
  process.exit(1);
}
