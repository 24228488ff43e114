import { SECOND } from '@/core/base/clock';
import { isObject } from '@/core/base/input/is-object';
import { BadRow, type Cells } from '../rows/cells';
import { isSet } from '../rows/is-set';
import type { ForeignRow } from './foreign-row';
import { fitLimits, type Limit } from './limits';
import type { Source } from './source';

/** Tyk hashes keys with MurmurHash of 32, 64 or 128 bits, or with SHA-256. The keys that it generates are in base64, or begin with an organization's id. */
const LIKE_A_HASH = /^([\da-f]{8}|[\da-f]{16}|[\da-f]{32}|[\da-f]{64})$/;

const FINER_RIGHTS = [
  'allowed_urls',
  'restricted_types',
  'allowed_types',
  'field_access_rights',
  'disable_introspection',
  'endpoints',
];

const POLICY =
  'A policy can replace the key’s limits and APIs or switch it off, and policies are not in the file. The key gets what its own session says.';

/** Tyk's session objects, each with its key added. The Dashboard's API puts the session under `data`. */
export const tyk: Source = {
  recognizes(row) {
    const data = row.get('data');
    return (
      (isObject(data) && 'access_rights' in data) ||
      row.has('rate', 'per', 'quota_max') ||
      row.has('access_rights', 'org_id')
    );
  },
  keySources: ['bearer', 'header:authorization'],
  caveat:
    'Each key is limited to the APIs in its access rights. An API named "Order history" in Tyk needs the slug "order-history" in Keyward.',
  withoutKey: 'Tyk’s session objects do not contain their keys. Add each key to its session as "key".',
  split: () => (record) => [
    record.flatMap((entry) =>
      entry[0] === 'data' && isObject(entry[1]) ? Object.entries(entry[1]) : [entry],
    ),
  ],
  copied: { key_id: 'key', alias: 'name', meta_data: 'metadata', org_id: 'tenant' },
  converted: {
    rate: 'rate_limit_max',
    per: 'rate_limit_window',
    quota_max: 'budget_limit',
    quota_renewal_rate: 'budget_period',
    quota_remaining: 'budget_remaining',
    quota_renews: 'budget_remaining',
    access_rights: 'apis',
  },
  ignored:
    'allowance last_check last_updated throttle_interval throttle_retry_limit smoothing data_expires monitor tags enable_detail_recording enable_detailed_recording id_extractor_deadline post_expiry_action post_expiry_grace_period key_hash api_model oauth_keys hmac_string hmac_enabled enable_http_signature_validation rsa_certificate_id certificate mtls_static_certificate_bindings basic_auth_data jwt_data max_query_depth session_lifetime',
  lost: {
    apply_policies: POLICY,
    apply_policy_id: POLICY,
    oauth_client_id:
      'The token stopped working when its OAuth client was deleted. It now works until it expires.',
  },
  withoutScopes: 'all',
  convert(row) {
    if (needsMoreThanKey(row)) {
      row.lose(
        'other_credentials',
        'The session also needs a password, a signature or a certificate, so its id alone must not give access. It is left out.',
      );
      return null;
    }
    const column = row.has('key') ? 'key' : 'key_id';
    if (LIKE_A_HASH.test(row.text(column) ?? '')) {
      throw new BadRow(
        column,
        `This looks like one of Tyk’s hashes, and MurmurHash cannot be checked. If the column holds SHA-256 hashes, set the columns option to "${column}=hash". If it holds the keys themselves, set it to "${column}=key".`,
      );
    }
    if ((row.number('max_query_depth') ?? 0) > 0)
      row.lose('max_query_depth', 'The limit on GraphQL query depth no longer applies.');
    if ((row.number('session_lifetime') ?? 0) > 0)
      row.lose(
        'session_lifetime',
        'Tyk would have deleted the key after this time. It now works until it expires.',
      );

    const rights = Object.entries(row.object('access_rights') ?? {}).map(([id, value]) => ({
      id,
      right: row.rowOf(value, 'access_rights'),
    }));
    return {
      apis: apisOf(row, rights),
      ...limitCells(
        row,
        rights.map(({ right }) => right.inner('limit')),
      ),
    };
  },
};

function needsMoreThanKey(row: ForeignRow): boolean {
  return (
    ['hmac_enabled', 'enable_http_signature_validation'].some((column) => row.flag(column)) ||
    ['certificate', 'mtls_static_certificate_bindings'].some((column) => row.isSet(column)) ||
    ['basic_auth_data', 'jwt_data'].some((column) => Object.values(row.object(column) ?? {}).some(isSet))
  );
}

function apisOf(row: ForeignRow, rights: { id: string; right: ForeignRow }[]): string[] | undefined {
  if (rights.length === 0 && !row.isSet('apis'))
    row.lose('access_rights', 'The session names no API, so the key works for all of the tenant’s APIs.');
  const isFiner = (right: ForeignRow): boolean =>
    FINER_RIGHTS.some((column) => right.isSet(column)) ||
    (right.list('versions') ?? []).some((version) => version !== 'Default');
  if (rights.some(({ right }) => isFiner(right)))
    row.lose(
      'api_paths',
      'The key had rules for some paths, versions or GraphQL fields of an API. It can use the whole API.',
    );
  if (rights.length === 0) return undefined;
  return rights.map(({ id, right }) => slugOf(right.text('api_name') ?? '') || slugOf(id));
}

function slugOf(name: string): string {
  const words =
    name
      .normalize('NFKD')
      .replace(/\p{M}/gu, '')
      .toLowerCase()
      .match(/[a-z\d]+/g) ?? [];
  return words.join('-').slice(0, 63);
}

/** A limit on one API replaces the session's own for that API. */
function limitCells(row: ForeignRow, perApi: ForeignRow[]): Cells {
  const given = perApi.filter((limit) => ['rate', 'quota_max'].some((column) => limit.number(column)));
  if (given.length > 0 && perApi.length > 1)
    row.lose(
      'api_limits',
      'The key had separate limits for its APIs. They now count the requests to all its APIs together.',
    );
  const holders = given.length > 0 && given.length === perApi.length ? given : [row, ...given];

  const limits: Limit[] = [];
  let credits: { remaining: number } | undefined;
  for (const holder of holders) {
    const [rate = 0, per = 0, max = 0, renewal = 0] = ['rate', 'per', 'quota_max', 'quota_renewal_rate'].map(
      (it) => holder.number(it),
    );
    if (rate > 0 && per > 0) limits.push({ max: rate, windowMs: per * SECOND });
    if (max <= 0) continue;
    const hasRenewed = renewal > 0 && (holder.time('quota_renews') ?? Infinity) <= row.file.now.getTime();
    const remaining = hasRenewed ? max : Math.min(max, holder.number('quota_remaining') ?? max);
    if (renewal > 0) limits.push({ max, windowMs: renewal * SECOND, remaining });
    else credits = { remaining: Math.min(remaining, credits?.remaining ?? Infinity) };
  }
  return fitLimits(row, limits, credits);
}
