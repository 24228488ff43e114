import { SECOND } from '@/core/clock';
import type { Runtime } from '@/core/runtime';
import type { Teardown } from '../teardown';
import { repeat } from './repeat';

const LONGEST_PAUSE_MS = 30 * SECOND;

export function startSnapshotJob({ dumps, log, settings }: Runtime, teardown: Teardown): void {
  const { everyMs } = settings.snapshots;
  if (everyMs === null) return;
  const stopping = new AbortController();
  const pauseMs = Math.min(everyMs / 4, LONGEST_PAUSE_MS);
  const stop = repeat('taking a snapshot', pauseMs, () => dumps.schedule.takeIfDue(stopping.signal), log);
  teardown.add(() => {
    stopping.abort();
    return stop();
  });
}
