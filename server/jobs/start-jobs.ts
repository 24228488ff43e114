import { MINUTE } from '@/core/clock';
import { sweep } from '@/core/housekeeping';
import type { Runtime } from '@/core/runtime';
import type { Teardown } from '../teardown';
import { startDormantKeyJob } from './dormant-keys';
import { startNotificationJobs } from './notifications';
import { repeat } from './repeat';
import { startSnapshotJob } from './snapshots';
import { startUsageJobs } from './usage';

export function startJobs(runtime: Runtime, teardown: Teardown): void {
  startUsageJobs(runtime, teardown);
  startNotificationJobs(runtime, teardown);
  startDormantKeyJob(runtime, teardown);
  startSnapshotJob(runtime, teardown);
  teardown.add(repeat('housekeeping', 10 * MINUTE, () => sweep(runtime), runtime.log));
}
