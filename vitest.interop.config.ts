import { defineConfig } from 'vitest/config';
import base from './vitest.config.ts';

export default defineConfig({
  resolve: base.resolve,
  test: {
    ...base.test,
    include: ['test/{faults,interop,package}/**/*.test.ts'],
    exclude: [],
    testTimeout: 180_000,
    hookTimeout: 180_000,
    // A trial runs several nodes and their databases, which is enough for one core.
    maxWorkers: 2,
    reporters: 'verbose',
  },
});
