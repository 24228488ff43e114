import type { Runtime } from '@/core/runtime';
import type { Teardown } from '../teardown';

export function startSnapshotJob(runtime: Runtime, teardown: Teardown): void {
  void [runtime, teardown];
}
