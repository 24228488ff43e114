import { MINUTE } from '@/core/clock';
import { applyDormancyPolicies } from '@/core/dormancy/apply-dormancy-policies';
import type { Runtime } from '@/core/runtime';
import type { Teardown } from '../teardown';
import { repeat } from './repeat';

export function startDormantKeyJob(runtime: Runtime, teardown: Teardown): void {
  teardown.add(
    repeat('revoking dormant keys', 10 * MINUTE, () => applyDormancyPolicies(runtime), runtime.log),
  );
}
