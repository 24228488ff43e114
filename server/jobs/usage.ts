import { MINUTE, SECOND } from '@/core/clock';
import type { Runtime } from '@/core/runtime';
import { pruneUsage } from '@/core/usage/prune-usage';
import type { Teardown } from '../teardown';
import { repeat } from './repeat';

export function startUsageJobs(runtime: Runtime, teardown: Teardown): void {
  const { usage, log } = runtime;
  const stopping = new AbortController();
  const stopPruning = repeat('pruning usage', 10 * MINUTE, () => pruneUsage(runtime, stopping.signal), log);
  teardown.add(() => {
    stopping.abort();
    return stopPruning();
  });

  // The counts come last here, so that they are the first to be written on stopping.
  const writers: Record<string, (all: boolean) => Promise<void>> = {
    addresses: usage.addresses.write,
    'the request log': usage.requestLog.write,
    usage: usage.writeCounts,
  };
  for (const [name, write] of Object.entries(writers)) {
    teardown.add(() => write(true));
    teardown.add(repeat(`writing ${name}`, SECOND, () => write(false), log));
  }
}
