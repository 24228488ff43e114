import { counted } from '@/core/base/input/words';
import { RESTRICTION_NAMES } from '@/core/checking/verification/restrictions';
import type { SampleKey } from './import-view';

/** A sample key's limits and restrictions in words, or null if it has none. */
export function limitsOf({
  rate_limit_max,
  rate_limit_window,
  budget,
  restrictions,
}: SampleKey): string | null {
  const limits = [
    rate_limit_max !== null && `${rate_limit_max} per ${rate_limit_window?.replace(/^1 /, '') ?? ''}`,
    budget?.period === 'lifetime' && `${counted(budget.remaining, 'unit')} left`,
    budget &&
      budget.period !== 'lifetime' &&
      `${counted(budget.limit, 'unit')} a ${budget.period}, ${budget.remaining.toLocaleString('en')} left`,
    ...RESTRICTION_NAMES.map(
      (name) => restrictions[name].length > 0 && `${name}: ${restrictions[name].join(',')}`,
    ),
  ];
  return limits.filter(Boolean).join('; ') || null;
}
