import fc from 'fast-check';
import { afterAll, vi } from 'vitest';
import { cleanUp } from './basics';

fc.configureGlobal({ seed: 20261221, numRuns: 300 });

afterAll(cleanUp);
afterAll(() => void vi.restoreAllMocks());
