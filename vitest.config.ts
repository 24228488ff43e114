import { defineConfig } from 'vitest/config';

export default defineConfig({
  resolve: { alias: { '@': import.meta.dirname } },
  test: {
    include: ['{app,cli,components,core,sdk,server,test}/**/*.test.ts'],
    globalSetup: 'test/support/global-setup.ts',
    setupFiles: 'test/support/setup.ts',
    testTimeout: 60_000,
    hookTimeout: 60_000,
    maxWorkers: 2,
    // Each file has its own database, and loading the modules anew for each would take longer than most of their tests.
    isolate: false,
    expect: { requireAssertions: true, poll: { timeout: 20_000 } },
  },
});
