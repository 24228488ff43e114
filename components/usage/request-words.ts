import { counted } from '@/core/base/input/words';
import type { RequestView } from '@/core/workflows/usage/list-requests';
import type { Tone } from '../ui/badge';
import { toneOf, VERDICT_WORDS } from './usage-words';

const FAILURE_WORDS: Partial<Record<number, string>> = {
  499: 'Client disconnected',
  502: 'Bad gateway',
  503: 'Unavailable',
  504: 'Timed out',
};

/** A request that was allowed and then failed is named by its failure, because that is what its client saw. */
export function resultOf({ verdict, status }: RequestView): { tone: Tone; words: string } {
  if (status === null) return { tone: toneOf(verdict), words: VERDICT_WORDS[verdict] };
  if (status < 400) return { tone: toneOf(verdict), words: `${VERDICT_WORDS[verdict]} · ${status}` };
  const failure = FAILURE_WORDS[status] ?? (status < 500 ? 'Client error' : 'Server error');
  return { tone: status < 500 ? 'warning' : 'danger', words: `${failure} · ${status}` };
}

/** The duration, and the cost unless it is the usual 1 unit of a request that succeeded. */
export function detailsOf({ allowed, management, units, status, duration_ms }: RequestView): string {
  const showsCost = allowed && !management && units !== null && (units !== 1 || (status ?? 0) >= 400);
  return [
    duration_ms !== null && durationWords(duration_ms),
    showsCost && (units === 0 ? 'Not charged' : counted(units, 'unit')),
  ]
    .filter(Boolean)
    .join(' · ');
}

function durationWords(ms: number): string {
  if (ms < 1000) return ms === 0 ? 'Under 1 ms' : `${ms} ms`;
  return ms < 120_000 ? `${(ms / 1000).toFixed(1)} s` : `${Math.round(ms / 60_000).toLocaleString('en')} min`;
}
