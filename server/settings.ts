import { isIP } from 'node:net';
import os from 'node:os';
import path from 'node:path';
import { z } from 'zod';
import { DAY, HOUR, MINUTE, SECOND } from '@/core/base/clock';
import { durationBetween } from '@/core/base/input/duration';
import { email, parsed, queryInteger, splitList } from '@/core/base/input/fields';
import { checkInput } from '@/core/base/input/parse-input';
import { redisUrl } from '@/core/checking/limits/redis/redis-url';
import { parseIpRange } from '@/core/checking/verification/ip-addresses';
import { isMultiTenant } from '@/core/resources/accounts/helpers/multi-tenant-issuers';
import { parsePrefix } from './gateway/public-address';
import { StartError } from './start-error';

/** The message never quotes the value, which may hold a password. */
function url(protocols: string[], example: string): z.ZodString {
  const fits = (text: string): boolean => URL.canParse(text) && protocols.includes(new URL(text).protocol);
  return z.string().refine(fits, { error: `Expected a URL such as ${example}.`, abort: true });
}

function origin(example: string): z.ZodType<string> {
  return url(['http:', 'https:'], example)
    .refine((text) => new URL(text).pathname === '/', `Expected a URL with no path, such as ${example}.`)
    .transform((text) => new URL(text).origin);
}

/** Keeps the path, without its trailing slash. */
function baseUrl(example: string): z.ZodType<string> {
  return url(['http:', 'https:'], example)
    .refine(
      (text) => parsePrefix(new URL(text).pathname) !== undefined,
      `Expected a URL with a plain path, or none, such as ${example}.`,
    )
    .transform((text) => new URL(text).origin + (parsePrefix(new URL(text).pathname) ?? ''));
}

/** Accepts the values in upper or lower case. The first value is the default. */
function oneOf<const Choice extends string>(choices: [Choice, ...Choice[]]): z.ZodType<Choice> {
  return z.string().toLowerCase().prefault(choices[0]).pipe(z.enum(choices));
}

const folder = z.string().transform((typed) => path.resolve(typed.replace(/^~(?=$|\/)/, () => os.homedir())));

export const environmentSchema = z.object({
  PORT: queryInteger(0, 65535).default(3000),
  KEYWARD_GATEWAY_PORT: queryInteger(0, 65535).default(8080),
  KEYWARD_HOST: z
    .string()
    .refine(
      (host) => isIP(host) || /^[a-z][\w.-]*$/i.test(host),
      'Expected an IP address or host name to listen on, such as 0.0.0.0.',
    )
    .default('127.0.0.1'),
  KEYWARD_PUBLIC_URL: origin('https://keys.example.com').optional(),
  KEYWARD_GATEWAY_URL: baseUrl('https://api.example.com').optional(),
  KEYWARD_DATA_DIR: folder.prefault('data'),
  DATABASE_URL: url(['postgres:', 'postgresql:'], 'postgres://user:password@host:5432/keyward').optional(),
  KEYWARD_DATABASE_WAIT: durationBetween(1, HOUR).prefault('60s'),
  REDIS_URL: redisUrl.optional(),
  KEYWARD_WITHOUT_REDIS: oneOf(['refuse', 'per-node']),
  KEYWARD_ROLE: oneOf(['all', 'edge']),
  KEYWARD_DRAIN_DELAY: durationBetween(1, 10 * MINUTE).optional(),
  // A little longer than an API's default time-out, so that even the slowest request gets its answer.
  KEYWARD_DRAIN_TIMEOUT: durationBetween(SECOND, 2 * HOUR).prefault('35s'),
  KEYWARD_SECRET: z
    .string()
    .min(32, 'Expected at least 32 characters. Generate one with `openssl rand -hex 32`.')
    .optional(),
  KEYWARD_MASTER_KEY: z.string().max(512).optional(),
  MEILI_ENV: oneOf(['development', 'production']),
  KEYWARD_TRUSTED_PROXIES: z
    .string()
    .transform(splitList)
    .pipe(
      z.array(parsed(parseIpRange, 'Expected IP addresses or CIDR ranges, such as "127.0.0.1, 10.0.0.0/8".')),
    )
    .default([]),
  SMTP_URL: url(['smtp:', 'smtps:'], 'smtp://user:password@mail.example.com:587').optional(),
  KEYWARD_MAIL_FROM: email.optional(),
  KEYWARD_OIDC_ISSUER: url(['https:', 'http:'], 'https://accounts.google.com')
    .transform((text) => text.replace(/\/?(\.well-known\/openid-configuration)?$/, ''))
    .optional(),
  KEYWARD_OIDC_CLIENT_ID: z.string().optional(),
  KEYWARD_OIDC_CLIENT_SECRET: z.string().optional(),
  KEYWARD_OIDC_NAME: z.string().max(40).default('single sign-on'),
  KEYWARD_OIDC_TRUST_EMAIL: z.stringbool('Expected true or false.').default(false),
  KEYWARD_LEASE: durationBetween(SECOND, 10 * MINUTE).prefault('5s'),
  KEYWARD_CACHE_SIZE: queryInteger(1, 10_000_000).default(100_000),
  KEYWARD_MAX_ACTIVE_KEYS: queryInteger(1, 100_000).default(10),
  KEYWARD_REQUEST_LOG_RATE: queryInteger(0, 10_000).default(20),
  KEYWARD_REQUEST_LOG_BUDGET: queryInteger(0, 120_000).default(6000),
  KEYWARD_REQUEST_LOG_RETENTION: durationBetween(HOUR, 3650 * DAY).prefault('14d'),
  KEYWARD_RESERVATION_TIMEOUT: durationBetween(SECOND, DAY).prefault('15m'),
  KEYWARD_USAGE_RETENTION: durationBetween(DAY, 3650 * DAY).prefault('400d'),
  KEYWARD_METRICS_TOKEN: z.string().min(16, 'Expected at least 16 characters.').optional(),
  KEYWARD_PRIVATE_WEBHOOKS: z.stringbool('Expected true or false.').default(false),
  KEYWARD_SNAPSHOT_EVERY: z
    .preprocess(
      (typed) => (/^(off|never)$/i.test(String(typed)) ? null : typed),
      durationBetween(SECOND, 365 * DAY).nullable(),
    )
    .prefault('1d'),
  KEYWARD_SNAPSHOT_KEEP: queryInteger(1, 10_000).default(7),
  KEYWARD_SNAPSHOT_DIR: folder.optional(),
  KEYWARD_LOG_LEVEL: oneOf(['info', 'debug', 'warn', 'error']),
});

export type Settings = z.output<typeof environmentSchema>;

export type Environment = Record<string, string | undefined>;

/** Later sources win. An empty value counts as not set, as container tools often pass one. */
export function readSettings(...sources: Environment[]): Settings {
  const entries = sources.flatMap((source) => Object.entries(source));
  const given = Object.fromEntries(
    entries.map(([name, value]) => [name, value?.trim()] as const).filter(([, value]) => value),
  );
  given.KEYWARD_MASTER_KEY ??= given.MEILI_MASTER_KEY;

  if (Boolean(given.KEYWARD_OIDC_ISSUER) !== Boolean(given.KEYWARD_OIDC_CLIENT_ID)) {
    throw new StartError('KEYWARD_OIDC_ISSUER and KEYWARD_OIDC_CLIENT_ID go together. Set both, or neither.');
  }

  const checked = checkInput(environmentSchema, given);
  if (!checked.problems) return checkTrustedIssuer(checked.value);
  const lines = checked.problems.map(
    ({ field, message }) => `${field.split('.')[0]} is not valid. ${message}`,
  );
  throw new StartError(lines.join('\n'));
}

function checkTrustedIssuer(settings: Settings): Settings {
  const { KEYWARD_OIDC_TRUST_EMAIL: trusted, KEYWARD_OIDC_ISSUER: issuer } = settings;
  if (!trusted || !issuer || !isMultiTenant(issuer)) return settings;
  throw new StartError(
    'KEYWARD_OIDC_TRUST_EMAIL needs an issuer that only your organization uses. Anyone can get an account at this KEYWARD_OIDC_ISSUER, and could claim your users’ email addresses.',
  );
}

/** The URL at which a browser on this machine reaches the server. */
export function localUrl(host: string, port: number): string {
  const reachable = host === '0.0.0.0' || host === '::' ? '127.0.0.1' : host;
  return `http://${isIP(reachable) === 6 ? `[${reachable}]` : reachable}:${port}`;
}
