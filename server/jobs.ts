import { MINUTE, SECOND } from '@/core/clock';
import { sweep } from '@/core/housekeeping';
import type { Logger, Runtime } from '@/core/runtime';
import type { Teardown } from './teardown';

export function startJobs(runtime: Runtime, teardown: Teardown): void {
  teardown.add(() => runtime.usage.flush());
  teardown.add(repeat('writing usage', SECOND, () => runtime.usage.flush(), runtime.log));
  teardown.add(repeat('housekeeping', 10 * MINUTE, () => sweep(runtime), runtime.log));
}

/** Runs `work` again and again, never twice at once. Returns a function that stops it. */
function repeat(name: string, everyMs: number, work: () => Promise<void>, log: Logger): () => Promise<void> {
  let running: Promise<void> | undefined;
  let failing = false;
  const run = async (): Promise<void> => {
    try {
      await work();
      failing = false;
    } catch (error) {
      if (!failing) log.warn({ err: error }, `${name} failed, and will be tried again`);
      failing = true;
    }
    running = undefined;
  };
  const timer = setInterval(() => void (running ??= run()), everyMs);
  return async () => {
    clearInterval(timer);
    await running;
  };
}
