import { DAY } from '@/core/base/clock';
import { isObject } from '@/core/base/input/is-object';
import { BadRow } from '../rows/cells';
import type { ForeignRow } from './foreign-row';
import { type Credits, fitLimits, type Limit, MONTH } from './limits';
import type { Source } from './source';

const REFILL_INTERVALS = new Map([
  ['daily', DAY],
  ['monthly', MONTH],
]);

/** Unkey's `listKeys` responses and the bodies of its migration requests, in versions 1 and 2 of its API. */
export const unkey: Source = {
  recognizes: (row) =>
    row.has('keyId', 'start') ||
    row.has('start', 'workspaceId') ||
    (row.has('apiId') && (row.has('plaintext') || isObject(row.get('hash')))) ||
    (row.has('hash') && (Array.isArray(row.get('ratelimits')) || isObject(row.get('credits')))),
  keySources: ['bearer'],
  caveat:
    'Unkey checks a key against one API, which may have an IP allowlist. Until you restrict them, these keys work for all of the tenant’s APIs, from any IP address.',
  withoutKey:
    'Unkey lists a key’s value only if the key is recoverable and you set "decrypt". For other keys, ask Unkey for an export with their hashes.',
  copied: { start: 'prefix', workspaceId: 'tenant', created_at_m: 'created_at', deleted_at_m: 'revoked_at' },
  converted: {
    hash: 'hash',
    identity: 'external_id',
    externalId: 'external_id',
    ownerId: 'external_id',
    permissions: 'scopes',
    ratelimit: 'rate_limit_max',
    ratelimits: 'rate_limit_max',
    ratelimit_limit: 'rate_limit_max',
    ratelimit_duration: 'rate_limit_window',
    credits: 'budget_remaining',
    remaining: 'budget_remaining',
    refill: 'budget_limit',
  },
  ignored: 'keyId apiId prefix environment',
  lost: {
    roles:
      'The file does not say what the key’s roles allow. The key keeps only the permissions that are listed for it.',
    forWorkspaceId:
      'This is a root key, which managed Unkey itself. It becomes an ordinary key for your APIs.',
  },
  withoutScopes: 'nothing',
  hasWildcards: true,
  convert(row) {
    if (row.differsFromFirst('apiId')) {
      row.lose(
        'api_id',
        'The file has the keys of several APIs, and each key will work for all of them. To prevent that, put the slugs of your APIs in a column named "apis".',
      );
    }
    return {
      hash: hashOf(row),
      external_id: row.inner('identity').text('externalId') ?? row.text('externalId') ?? row.text('ownerId'),
      scopes: row.list('permissions') ?? (row.isSet('roles') ? [] : undefined),
      ...fitLimits(row, limitsOf(row), creditsOf(row.isSet('credits') ? row.inner('credits') : row)),
    };
  },
};

function hashOf(row: ForeignRow): unknown {
  if (!isObject(row.get('hash'))) return row.raw('hash');
  const hash = row.inner('hash');
  if (hash.text('variant') === 'sha256_base64') return hash.raw('value');
  throw new BadRow('hash', 'Only a hash with the variant "sha256_base64" can be checked.');
}

function limitsOf(row: ForeignRow): Limit[] {
  const own = row.isSet('ratelimit') ? [row.inner('ratelimit')] : row.innerList('ratelimits');
  // Older versions of Unkey's database have the limit in two columns.
  if (row.isSet('ratelimit_limit'))
    own.push(
      row.rowOf(
        { limit: row.raw('ratelimit_limit'), duration: row.raw('ratelimit_duration') },
        'ratelimit_limit',
      ),
    );
  const shared = row.inner('identity').innerList('ratelimits');
  const applies = (limit: ForeignRow): boolean => limit.flag('autoApply') !== false;
  if (![...own, ...shared].every(applies))
    row.lose(
      'named_rate_limits',
      'A rate limit that applied only when your code named it no longer applies.',
    );
  if (shared.some(applies))
    row.lose(
      'shared_rate_limits',
      'An identity’s keys shared its rate limits. Each key now has the whole limit to itself.',
    );

  return [...own, ...shared].filter(applies).flatMap((limit) => {
    const [max, windowMs] = [
      limit.number('limit'),
      limit.number('duration') ?? limit.number('refillInterval'),
    ];
    if (max === undefined || windowMs === undefined)
      throw new BadRow('ratelimits', 'A rate limit needs "limit" and "duration".');
    // The oldest keys have a token bucket, which refills more slowly than `limit` for each interval.
    const rate = limit.number('refillRate') ?? max;
    return { max: Math.min(max, rate), windowMs };
  });
}

function creditsOf(holder: ForeignRow): Credits | undefined {
  const [remaining, refill] = [holder.number('remaining'), holder.inner('refill')];
  const amount = refill.number('amount');
  if (remaining === undefined) return undefined;
  const everyMs = REFILL_INTERVALS.get(refill.text('interval') ?? '') ?? 0;
  return { remaining, refill: amount ? { amount, everyMs } : undefined };
}
