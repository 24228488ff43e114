import type { Runtime } from '@/core/runtime';
import type { Teardown } from '../teardown';

export function startDormantKeyJob(runtime: Runtime, teardown: Teardown): void {
  void [runtime, teardown];
}
