import { SECOND } from '@/core/clock';
import type { Runtime } from '@/core/runtime';
import type { Teardown } from '../teardown';
import { repeat } from './repeat';

export function startUsageJobs(runtime: Runtime, teardown: Teardown): void {
  teardown.add(() => runtime.usage.flush());
  teardown.add(repeat('writing usage', SECOND, () => runtime.usage.flush(), runtime.log));
}
