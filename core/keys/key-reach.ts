import { MINUTE } from '../clock';
import type { ApiKey } from '../database/types';
import { addressRange, rangeWithin } from '../verification/addresses';
import { patternWithin } from '../verification/referers';
import { allowsScope } from '../verification/scopes';

/** All that decides what a key opens: where, how often and for how long. */
export type Reach = Pick<
  ApiKey,
  | 'scopes'
  | 'expiresAt'
  | 'allowedIps'
  | 'allowedReferers'
  | 'allowedApis'
  | 'rateLimitMax'
  | 'rateLimitWindowMs'
  | 'rateLimitWatchOnly'
>;

export const UNBOUNDED: Reach = {
  scopes: [],
  expiresAt: null,
  allowedIps: [],
  allowedReferers: [],
  allowedApis: [],
  rateLimitMax: null,
  rateLimitWindowMs: MINUTE,
  rateLimitWatchOnly: false,
};

/** An empty list allows everything, so it is within no list but an empty one. */
function listWithin(
  list: string[],
  bound: string[],
  within: (entry: string, outer: string) => boolean,
): boolean {
  return (
    bound.length === 0 ||
    (list.length > 0 && list.every((entry) => bound.some((outer) => within(entry, outer))))
  );
}

/** For each setting, by its input field: whether `key` opens no more than `bound` does. */
const STAYS_WITHIN = {
  scopes: (key, bound) => key.scopes.every((scope) => allowsScope(bound.scopes, scope)),
  expires_at: (key, bound) =>
    (key.expiresAt?.getTime() ?? Infinity) <= (bound.expiresAt?.getTime() ?? Infinity),
  'restrictions.ips': (key, bound) =>
    listWithin(key.allowedIps, bound.allowedIps, (range, outer) =>
      rangeWithin(addressRange(range), addressRange(outer)),
    ),
  'restrictions.referers': (key, bound) =>
    listWithin(key.allowedReferers, bound.allowedReferers, patternWithin),
  'restrictions.apis': (key, bound) =>
    listWithin(key.allowedApis, bound.allowedApis, (api, outer) => api === outer),
  rate_limit_max: (key, bound) =>
    bound.rateLimitMax === null ||
    ((key.rateLimitMax ?? Infinity) <= bound.rateLimitMax &&
      key.rateLimitWindowMs >= bound.rateLimitWindowMs &&
      (bound.rateLimitWatchOnly || !key.rateLimitWatchOnly)),
} satisfies Record<string, (key: Reach, bound: Reach) => boolean>;

export type ReachField = keyof typeof STAYS_WITHIN;

/** The settings in which `key` opens more than `bound`. */
export function widerFields(key: Reach, bound: Reach): ReachField[] {
  return (Object.keys(STAYS_WITHIN) as ReachField[]).filter((field) => !STAYS_WITHIN[field](key, bound));
}

/** `base`, with those of `changes` that are not undefined. */
export function withChanges<Base extends object>(base: Base, changes: Partial<Base>): Base {
  return {
    ...base,
    ...Object.fromEntries(Object.entries(changes).filter(([, value]) => value !== undefined)),
  };
}
