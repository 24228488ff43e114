import { z } from 'zod';
import { HOUR, SECOND } from '@/core/base/clock';
import { durationBetween } from '@/core/base/input/duration';
import { id, integer, listOf, notStored, parsed, slug, splitList } from '@/core/base/input/fields';
import { formatKeySource, parseKeySource } from '@/sdk/key-sources';
import { MAX_COST } from '@/core/checking/verification/verify-schemas';
import { routeList } from './route-schemas';

/** These describe one connection, so a proxy never passes them on. */
export const HOP_BY_HOP_HEADERS = [
  'connection',
  'keep-alive',
  'proxy-authenticate',
  'proxy-authorization',
  'proxy-connection',
  'te',
  'trailer',
  'transfer-encoding',
  'upgrade',
];

function parseMountPath(typed: string): string | null {
  const segments = typed.replace(/\/\*$/, '').split('/').filter(Boolean);
  return typed !== '' && segments.every((segment) => /^(?!\.+$)[\w.~-]+$/.test(segment))
    ? `/${segments.join('/')}`
    : null;
}

function webUrl(typed: string, assumedScheme: string): URL | null {
  const text = typed.includes('://') ? typed : `${assumedScheme}://${typed}`;
  const url = URL.canParse(text) ? new URL(text) : null;
  return url && /^https?:$/.test(url.protocol) && !url.username && !url.password && !url.search && !url.hash
    ? url
    : null;
}

function parseHost(typed: string): string | null {
  const url = webUrl(typed, 'http');
  return url?.pathname === '/' && !typed.includes('*') ? url.hostname : null;
}

function parseOrigin(typed: string): string | null {
  if (typed === '*') return typed;
  const url = webUrl(typed, 'https');
  return url?.pathname === '/' && !typed.includes('*') ? url.origin : null;
}

// Neither message quotes what was typed, which may hold the upstream's password.
const upstreamUrl = z
  .string()
  .trim()
  .max(2000)
  .refine(
    (typed) => typed.includes('://') && webUrl(typed, '') !== null,
    'Expected a URL such as "http://127.0.0.1:4000", with no query. A password goes in an upstream header.',
  );

const upstreamHeaders = z
  .record(
    z.string(),
    z
      .string()
      .trim()
      .max(8000)
      .regex(/^[ -~]+$/, 'A header needs a value in printable ASCII, on one line.'),
  )
  .refine((headers) => Object.keys(headers).length <= 20, 'Use at most 20 headers.')
  .refine(
    (headers) => Object.keys(headers).every((name) => /^[A-Za-z][\w-]{0,99}$/.test(name)),
    'Write each header as "Name: value".',
  )
  .refine(
    (headers) =>
      !Object.keys(headers).some(
        (name) =>
          [...HOP_BY_HOP_HEADERS, 'content-length', 'expect'].includes(name.toLowerCase()) ||
          /^x-keyward-/i.test(name),
      ),
    'Content-Length, hop-by-hop and X-Keyward-* headers can only be set by the gateway.',
  );

/** Parses `Name: value` lines, as copied from curl. A line with no colon is kept for the schema to reject. */
export function headersFromLines(lines: string[]): Record<string, string> {
  const pairs = lines
    .filter((line) => line.trim())
    .map((line) => /^([^:]*):(.*)$/s.exec(line)?.slice(1) ?? ['', '-']);
  return Object.fromEntries(pairs.map(([name = '', value = '']) => [name.trim(), value]));
}

/** These have a meaning of their own, and a key in one would be logged, forwarded or overwritten. */
const NOT_FOR_KEYS = [
  ...HOP_BY_HOP_HEADERS,
  ...[
    'host',
    'cookie',
    'referer',
    'origin',
    'user-agent',
    'expect',
    'forwarded',
    'x-real-ip',
    'x-request-id',
  ],
];

const keySource = parsed(
  parseKeySource,
  'Expected "bearer", "basic", "websocket", "header:NAME" or "query:NAME".',
)
  .refine(
    ({ kind, name }) =>
      kind !== 'header' ||
      !(NOT_FOR_KEYS.includes(name) || /^(content|sec|x-forwarded|x-keyward)-/.test(name)),
    'This header has another purpose, so it cannot carry a key.',
  )
  .transform(formatKeySource);

/** Splits key sources as people type them, where a space may follow a colon. */
export function splitKeySources(typed: string): string[] {
  return splitList(typed.replace(/: +/g, ':'));
}

export const API_PROFILES = ['standard', 'meilisearch'] as const;
export const METERS = ['requests', 'header', 'tokens'] as const;
export const REFUND_POLICIES = ['unreached', 'server_errors', 'errors'] as const;

const fields = {
  profile: z
    .enum(API_PROFILES)
    .nullish()
    .describe('"meilisearch" accepts only Meilisearch keys, and checks their actions and indexes.'),
  tenant_ids: listOf(id).optional().describe('The tenants whose keys it serves. Empty means all.'),
  upstream_url: upstreamUrl
    .nullish()
    .describe(
      'Where the gateway sends its requests. If this is not set, the gateway does not serve the API.',
    ),
  mount_path: parsed(parseMountPath, 'Expected a path such as "/billing".')
    .nullish()
    .describe('The API’s path on the gateway. If neither this nor `host` is set, the slug is used.'),
  host: parsed(parseHost, 'Expected a host name such as "api.example.com".').nullish(),
  keep_mount_path: z.boolean().optional().describe('Whether the upstream gets the mount path too.'),
  upstream_headers: notStored(upstreamHeaders)
    .optional()
    .describe('Added to each request. They are stored encrypted and never shown again.'),
  timeout: durationBetween(SECOND, HOUR)
    .optional()
    .describe('How long the upstream may take to start responding. 30 seconds by default.'),
  cors_origins: listOf(parsed(parseOrigin, 'Expected "*", or an origin such as "https://app.example.com".'))
    .optional()
    .describe('The origins that may call the API from a browser. "*" by default.'),
  routes: routeList
    .optional()
    .describe(
      'Rules that give some paths their own scopes or cost, or make them public. This replaces the list.',
    ),
  strict_routes: z.boolean().optional().describe('Whether to refuse a request that no route matches.'),
  key_sources: listOf(keySource, 1)
    .optional()
    .describe(
      'Where to look for the key, in order: "bearer", "basic", "websocket", "header:NAME" or "query:NAME". The default is "header:x-api-key" and "bearer".',
    ),
  meter: z
    .enum(METERS)
    .optional()
    .describe(
      'How the gateway learns what a request costs: from its route ("requests", the default), from the upstream’s X-Keyward-Cost ("header"), or from the usage in an OpenAI- or Anthropic-style response ("tokens").',
    ),
  reserve: integer(1, MAX_COST)
    .optional()
    .describe(
      'The units that are held while a metered request is under way, and charged if the response names no cost. 1 by default.',
    ),
  refund: z
    .enum(REFUND_POLICIES)
    .optional()
    .describe(
      'What the gateway does not charge for: requests that never reached the upstream ("unreached", the default), those and 5xx responses ("server_errors"), or also 4xx responses ("errors").',
    ),
};

export const createApiInput = z.strictObject({ slug, ...fields });

/** The slug cannot change, because keys' restrictions and proxies' settings name it. */
export const updateApiInput = z.strictObject({ id, ...fields });

export type ApiSettings = Omit<z.output<typeof updateApiInput>, 'id'>;
