import { batchesOf } from '@/core/base/database/batches';
import { candidatesInPaste, MIN_LENGTH, withoutKeys, wordsIn } from '@/core/base/keys/key-candidates';
import {
  containsKey,
  KEY_MARKERS,
  maskKeys,
  MAX_KEY_BYTES,
  MIN_SECRET_DIGITS,
  SHOWN_CHARACTERS,
} from '@/core/base/keys/key-format';
import { markedDigitsIn, readingsOf } from '@/core/base/keys/marked-digits';
import { sha256 } from '@/core/base/tokens';
import { findByPlaintext } from '@/core/checking/verification/find-by-plaintext';
import { admins, isOperator } from './access-rules';
import type { Actor } from './actor';
import type { Context } from './operation';

export const CONTAINS_A_KEY = 'This contains an API key, which must not be stored. Remove it.';

/**
 * People paste a key or two by mistake. Text with many more words that start like a key with a slow hash must not tie
 * up the server.
 */
const MAX_SLOW_CHECKS = 8;

const MIN_SECRET_LENGTH = 16;

const NO_TENANT = '00000000-0000-0000-0000-000000000000';

type Finder = Pick<Context<unknown>, 'db' | 'legacyKeys' | 'settings' | 'actor'>;

interface Search {
  /** Looks up only what looks like a secret, which saves most of the work on a large file. */
  secretsOnly?: boolean;
  /** Returns the hashes, among those given, that belong to keys which are not stored yet. */
  pendingAmong?: (hashes: string[]) => Promise<Set<string>>;
}

/**
 * Returns the `texts` that contain something in Keyward's key format, or an unrevoked key of any format. A
 * key in another format can only be distinguished from a hash or an id by looking it up.
 */
export async function textsWithKeys(
  context: Finder,
  texts: string[],
  { secretsOnly, pendingAmong }: Search = {},
): Promise<Set<string>> {
  const tenantId = tenantOf(context.actor);
  // An operator's text is checked against every tenant's keys, and a tenant could import "production" as one.
  const isWanted = secretsOnly === true || tenantId === null ? looksLikeSecret : () => true;
  const candidates = new Map([...new Set(texts)].map((text) => [text, candidatesIn(text).filter(isWanted)]));
  const all = [...candidates.values()].flat();
  const search = { tenantId, maxSlowChecks: MAX_SLOW_CHECKS, skipRevoked: true };
  const keys = new Set((await findByPlaintext(context, all, search)).keys());
  if (tenantId === null && context.settings.masterKey) keys.add(context.settings.masterKey);
  if (pendingAmong && all.length > 0) {
    const byHash = new Map(all.map((candidate) => [sha256(candidate), candidate]));
    for (const hash of await pendingAmong([...byHash.keys()])) keys.add(byHash.get(hash) ?? '');
  }
  const withTruncated = await textsWithTruncatedKeys(context, [...candidates.keys()]);
  return new Set(
    [...candidates].flatMap(([text, inText]) =>
      containsKey(text) || withTruncated.has(text) || inText.some((it) => keys.has(it)) ? text : [],
    ),
  );
}

/**
 * A truncated key with a tenant's prefix is told from an id by its shown prefix. Imported keys are left out, because a
 * tenant can choose their prefixes, and could block other people's ids with them.
 */
async function textsWithTruncatedKeys({ db }: Finder, texts: string[]): Promise<Set<string>> {
  const prefixesIn = (text: string): string[] =>
    markedDigitsIn(text.toLowerCase(), MIN_SECRET_DIGITS).flatMap((marked) =>
      readingsOf(marked, SHOWN_CHARACTERS),
    );
  const byText = new Map(texts.map((text) => [text, prefixesIn(text)]));
  const known = new Set<string>();
  for (const batch of batchesOf([...byText.values()].flat())) {
    const keys = await db.$queryRaw<{ prefix: string }[]>`
      SELECT prefix FROM api_keys WHERE prefix = ANY (${batch}::text[]) AND imported_at IS NULL`;
    for (const { prefix } of keys) known.add(prefix);
  }
  return new Set(texts.filter((text) => byText.get(text)?.some((prefix) => known.has(prefix))));
}

/**
 * Whether text could be a secret, meaning that it is not a short word, a phrase, a host name, an email or a
 * scope.
 */
function looksLikeSecret(candidate: string): boolean {
  return candidate.length >= MIN_SECRET_LENGTH && !/\s|\.[a-z]{2,10}$|:(read|write)$/.test(candidate);
}

/** Masks the keys in `typed`, including revoked ones. */
export async function withKeysMasked(context: Finder, typed: string): Promise<string> {
  const { actor, settings } = context;
  const text = maskKeys(typed);
  // An anonymous caller never sees the stored text, so searching all tenants reveals nothing about their
  // keys.
  const tenantId = actor.type === 'anonymous' ? null : tenantOf(actor);
  const search = { tenantId, maxSlowChecks: MAX_SLOW_CHECKS };
  const keys = await findByPlaintext(context, candidatesIn(text), search);
  const masterKey = tenantId === null ? (settings.masterKey ?? '') : '';
  return withoutKeys(text, [...keys.keys(), ...(masterKey.length >= MIN_LENGTH ? [masterKey] : [])]);
}

/** Every string within a value, and the names of its properties. */
export function textsIn(value: unknown, path = '', namesOnly = false): { path: string; text: string }[] {
  if (typeof value === 'string') return namesOnly ? [] : [{ path, text: value }];
  if (typeof value !== 'object' || value === null) return [];
  if (!Array.isArray(value) && Object.getPrototypeOf(value) !== Object.prototype) return [];
  return Object.entries(value).flatMap(([name, inner]) => [
    ...(Array.isArray(value) ? [] : [{ path, text: name }]),
    ...textsIn(inner, path ? `${path}.${name}` : name, namesOnly),
  ]);
}

/** The tenant whose imported keys may be revealed to the actor. Null means all tenants. */
function tenantOf(actor: Actor): string | null {
  // No tenant may be able to block input that Keyward itself passes on, such as a sign-in from an identity
  // provider.
  if (actor.type === 'system') return NO_TENANT;
  const grant = admins.grant({ actor });
  if (grant && isOperator(grant)) return null;
  if (actor.type === 'user') return actor.tenantId;
  return (actor.type === 'key' ? actor.key.tenantId : null) ?? NO_TENANT;
}

/**
 * A run of 64 hex digits, in upper or lower case, may be a Meilisearch key or a Keyward key without its
 * marker.
 */
function candidatesIn(text: string): string[] {
  if (text.length < MIN_LENGTH) return [];
  // A key may be surrounded by punctuation in a sentence, or follow a label in a name.
  const bare = wordsIn(text).flatMap((word) => [
    /^\W*(\w.*[\w=])/.exec(word)?.[1] ?? '',
    word.replace(/^[a-z]+[-_]/i, ''),
  ]);
  const candidates = [...new Set([...candidatesInPaste(text), ...bare])].filter(
    ({ length }) => length >= MIN_LENGTH && length <= MAX_KEY_BYTES,
  );
  const digits = [text, ...candidates]
    .flatMap((part) => (part.length < 64 ? [] : (part.match(/[\da-f]+/gi) ?? [])))
    .flatMap((run) => (run.length < 64 ? [] : [run.slice(0, 64), run.slice(-64)]));
  const marked = [...new Set(digits)].flatMap((hex) =>
    ['', ...KEY_MARKERS].map((marker) => marker + hex.toLowerCase()),
  );
  return [...candidates, ...marked];
}
