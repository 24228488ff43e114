import { chargeOnce } from './charge-once';
import type { KeywardClient, VerifyInput } from './client';
import { isKeywardError, KeywardError } from './errors';
import { readKeySources } from './key-options';
import { findKeyIn } from './key-sources';
import { limitHeaders } from './limit-headers';
import { invalidKey, missingKey, type Refusal, refusal, refusalFor, unavailable } from './refusals';
import { report } from './report';
import { ipAddressOf, type Incoming, pathBelow, userAgentOf, withRepeatedBase } from './request-facts';
import type { ValidVerdict } from './verdict';

const MAX_KEY_BYTES = 512;
/** A path and a referrer of this size leave room for the other fields within the verify route's 16 KiB limit. */
const MAX_FACT_BYTES = 4096;

type PerRequest<Source, Value> = Value | ((request: Source) => Value | Promise<Value>);

export interface CheckOptions<Source> {
  /** Scopes that the key must have, in addition to the scope for the request's method and path. */
  scopes?: PerRequest<Source, readonly string[] | undefined>;
  /** How much the request counts against the key's limits. The default is the route's cost, or 1, and 0 is free. */
  cost?: PerRequest<Source, number | undefined>;
  /** Units to hold, in place of a `cost`, until the handler names the final cost with `guard.settle`. */
  reserve?: PerRequest<Source, number | undefined>;
}

export interface GuardOptions<Source> extends CheckOptions<Source> {
  /** This API's slug, for its routes and for keys that are restricted to certain APIs. */
  api?: string | undefined;
  /** Where to look for the key, in order. The default is `['header:x-api-key', 'bearer']`. */
  keySources?: readonly string[] | undefined;
  /** A prefix that is removed from the path before the required scope is worked out. */
  basePath?: string | undefined;
  /** Returns the client's IP address. If a key has an IP allowlist and the IP is unknown, the request is refused. */
  ip?: ((request: Source) => string | null | undefined) | undefined;
  /**
   * Called with the reason when a request gets a 503, or its cost cannot be settled. By default the reason is written to
   * the console.
   */
  onError?: ((error: KeywardError, request: Source) => unknown) | undefined;
  /** Keeps a serverless function running until a request's cost is settled. In Next.js, pass `after`. */
  waitUntil?: ((settling: Promise<void>, request: Source) => void) | undefined;
}

/** It is an option of its own because handlers must then be ready for an undefined key. */
export interface PublicGuardOptions<Source> extends GuardOptions<Source> {
  /** Lets a request to one of the API's public routes through without a working key. */
  allowPublic: boolean;
}

export type Outcome<Key = ValidVerdict> =
  { allowed: true; key: Key; headers: Record<string, string> } | Refusal;

export type Checker<Source, Key = ValidVerdict> = (
  request: Source,
  options?: CheckOptions<Source>,
) => Promise<Outcome<Key>>;

/**
 * The logic that all the framework guards share. A check's scopes are added to the guard's, and its cost or
 * reservation replaces the guard's.
 */
export function createChecker<Source extends object>(
  client: KeywardClient,
  options: Partial<PublicGuardOptions<Source>>,
  describe: (request: Source) => Incoming,
): Checker<Source, ValidVerdict | undefined> {
  const sources = readKeySources(options.keySources);
  if (options.allowPublic && !options.api)
    throw new KeywardError(
      'INVALID_OPTIONS',
      'allowPublic: Expected the `api` option too, which names the routes.',
    );

  return async (request, more = {}) => {
    const incoming = describe(request);
    const sent = findKeyIn(
      sources,
      (name) => incoming.header(name),
      incoming.target.split('#', 1)[0] ?? '',
    )?.key;
    const key = sent !== undefined && bytes(sent) <= MAX_KEY_BYTES ? sent : '';
    const withoutKey = sent === undefined ? missingKey : invalidKey;
    if (key === '' && !options.allowPublic) return withoutKey();
    const facts = {
      key,
      method: incoming.method,
      path: pathBelow(options.basePath ?? '', incoming.target),
      api: options.api?.toLowerCase(),
      ip: ipAddressOf(options.ip ? options.ip(request) : incoming.ip),
      referer: incoming.header('referer'),
      user_agent: userAgentOf(incoming),
    };
    const tooLarge = oversized(facts);
    if (tooLarge) return tooLarge;

    const scopeLists = [await valueFor(request, options.scopes), await valueFor(request, more.scopes)];
    const price = (more.cost ?? more.reserve) === undefined ? options : more;
    const check = {
      ...facts,
      scopes: [...new Set(scopeLists.flatMap((scopes) => scopes ?? []))],
      cost: await valueFor(request, price.cost),
      reserve: await valueFor(request, price.reserve),
    };
    try {
      let verdict = await chargeOnce(client, request, check, incoming.signal);
      // Keyward removes an API's mount path too, so it could take "/shop/shop/status" for the route "/status".
      const whole = options.api && withRepeatedBase(options.basePath ?? '', facts.path);
      if (whole && (verdict.valid || verdict.public))
        verdict = await chargeOnce(client, request, { ...check, path: whole }, incoming.signal);
      if (verdict.valid) return { allowed: true, key: verdict, headers: limitHeaders(verdict) };
      // A scope that the code asks for is required even where the route is public.
      if (verdict.public && options.allowPublic && check.scopes.length === 0)
        return { allowed: true, key: undefined, headers: {} };
      return key === '' ? withoutKey() : refusalFor(verdict, check);
    } catch (error) {
      if (!isKeywardError(error)) throw error;
      void report(error, request, options.onError);
      return unavailable();
    }
  };
}

/** Keyward would reject these requests with a 400 or 413, which would make the client's mistake look like an outage. */
function oversized({ path, referer }: VerifyInput): Refusal | undefined {
  if (bytesInJson(path) > MAX_FACT_BYTES) {
    return refusal('uri_too_long', `A path can have at most ${MAX_FACT_BYTES} bytes.`);
  }
  if (bytesInJson(referer) > MAX_FACT_BYTES) {
    return refusal('header_too_large', `The Referer header can have at most ${MAX_FACT_BYTES} bytes.`);
  }
  return undefined;
}

function bytes(text: string): number {
  return new TextEncoder().encode(text).length;
}

function bytesInJson(text = ''): number {
  return bytes(JSON.stringify(text).slice(1, -1));
}

async function valueFor<Source, Value extends readonly string[] | number | undefined>(
  request: Source,
  option: PerRequest<Source, Value>,
): Promise<Value> {
  return typeof option === 'function' ? option(request) : option;
}
