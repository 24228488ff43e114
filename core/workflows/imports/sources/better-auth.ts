import { BadRow } from '../rows/cells';
import type { ForeignRow } from './foreign-row';
import { type Credits, fitLimits, type Limit } from './limits';
import type { Source } from './source';

const SHA_256_IN_BASE64URL = /^[\w-]{43}$/;

/** The `apikey` table of Better Auth's API key plugin. */
export const betterAuth: Source = {
  recognizes: (row) => row.has('rateLimitTimeWindow') || row.has('key', 'refillInterval', 'lastRefillAt'),
  keySources: ['header:x-api-key'],
  copied: { start: 'prefix', lastRequest: 'last_used_at' },
  converted: {
    key: 'hash',
    userId: 'external_id',
    referenceId: 'external_id',
    permissions: 'scopes',
    rateLimitEnabled: 'rate_limit_max',
    rateLimitMax: 'rate_limit_max',
    rateLimitTimeWindow: 'rate_limit_window',
    remaining: 'budget_remaining',
    lastRefillAt: 'budget_remaining',
    refillAmount: 'budget_limit',
    refillInterval: 'budget_period',
  },
  ignored: 'prefix requestCount configId',
  withoutScopes: 'nothing',
  convert(row) {
    if (row.differsFromFirst('configId')) {
      row.lose(
        'config_id',
        'The file has the keys of several configurations. Keyward does not tell them apart, so each key works wherever the others do.',
      );
    }
    return {
      [isPlaintext(row) ? 'key' : 'hash']: row.raw('key'),
      external_id: row.text('referenceId') ?? row.text('userId'),
      scopes: scopesOf(row),
      ...fitLimits(row, limitsOf(row), creditsOf(row)),
    };
  },
};

/** With `disableKeyHashing`, the column holds the key itself, which then begins with `start`. */
function isPlaintext(row: ForeignRow): boolean {
  const [key = '', start = ''] = [row.text('key'), row.text('start')];
  const isHashShaped = SHA_256_IN_BASE64URL.test(key);
  if (start.length >= (isHashShaped ? 6 : 1)) return key.startsWith(start);
  return /^[\w-]{64,}$/.test(key) && !/^[\da-f]{64}$/i.test(key);
}

/** `{"files": ["read"]}` becomes `files:read`. */
function scopesOf(row: ForeignRow): string[] | undefined {
  const permissions = row.object('permissions');
  return (
    permissions &&
    Object.entries(permissions).flatMap(([resource, actions]) => {
      if (!Array.isArray(actions))
        throw new BadRow('permissions', 'Expected a list of actions for each resource.');
      return actions.map((action) => `${resource}:${String(action)}`);
    })
  );
}

function limitsOf(row: ForeignRow): Limit[] {
  const [max, windowMs] = [row.number('rateLimitMax'), row.number('rateLimitTimeWindow')];
  if (row.flag('rateLimitEnabled') === false || max === undefined) return [];
  if (windowMs !== undefined) return [{ max, windowMs }];
  if (row.has('rateLimitTimeWindow')) return [];
  throw new BadRow('rateLimitMax', 'A rate limit needs the column rateLimitTimeWindow too.');
}

function creditsOf(row: ForeignRow): Credits | undefined {
  const [remaining, amount, everyMs] = ['remaining', 'refillAmount', 'refillInterval'].map((it) =>
    row.number(it),
  );
  if (remaining === undefined) return undefined;
  if (!amount || !everyMs) return { remaining };
  // A key is refilled when it is next used, so the table may not show a refill that is due.
  const refilledAt = row.time('lastRefillAt') ?? row.time('createdAt') ?? Infinity;
  const isDue = row.file.now.getTime() - refilledAt > everyMs;
  return { remaining: isDue ? amount : remaining, refill: { amount, everyMs } };
}
