import { defaultExclude, defineConfig } from 'vitest/config';
import { BaseSequencer } from 'vitest/node';

const SLOWEST = ['test/sequences/sequences', 'test/lifecycle'];

/** One that began last would keep the run going long after the other workers had finished. */
class SlowestFirst extends BaseSequencer {
  async sort(files) {
    const sorted = await super.sort(files);
    const slowest = SLOWEST.flatMap((name) =>
      sorted.filter((file) => file.moduleId.endsWith(`/${name}.test.ts`)),
    );
    return [...new Set([...slowest, ...sorted])];
  }
}

export default defineConfig({
  resolve: { alias: { '@': import.meta.dirname } },
  test: {
    include: ['{app,cli,components,core,sdk,server,test}/**/*.test.ts'],
    exclude: [...defaultExclude, 'test/{faults,interop,package}/**'],
    globalSetup: 'test/support/global-setup.ts',
    setupFiles: 'test/support/setup.ts',
    testTimeout: 60_000,
    hookTimeout: 60_000,
    // One more than two cores, since a test often waits for a lease or the disk.
    maxWorkers: 3,
    sequence: { sequencer: SlowestFirst },
    // Each file has its own database, and loading the modules anew for each would take longer than most of their tests.
    isolate: false,
    expect: { requireAssertions: true, poll: { timeout: 20_000 } },
  },
});
