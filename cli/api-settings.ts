import { buffer } from 'node:stream/consumers';
import type { Command } from 'commander';
import iconv from 'iconv-lite';
import { invalidField, invalidInput, isKeywardError } from '@/core/base/errors';
import { unicodeEncodingOf } from '@/core/base/input/unicode-encoding';
import type { UserInputOf } from '@/core/operations/operation-input';
import { headersFromLines, splitKeySources } from '@/core/resources/apis/helpers/api-schemas';
import type { updateApi } from '@/core/resources/apis/update-api';
import { findTenantId } from './find';
import { listed, numberFrom, once, repeated } from './flags';
import { openSource } from './import';
import type { Session } from './session';

type Settings = Omit<UserInputOf<typeof updateApi>, 'id'>;

export interface SettingFlags {
  profile?: string;
  upstreamUrl?: string;
  mountPath?: string;
  host?: string;
  keepMountPath?: boolean;
  header?: string[];
  tenant?: string[];
  allTenants?: boolean;
  timeout?: string;
  corsOrigins?: string[];
  routes?: string;
  strictRoutes?: boolean;
  keySources?: string[];
  meter?: string;
  reserve?: string;
  refund?: string;
}

/** The flags that `apis create` and `apis update` share. */
export function addSettingFlags(command: Command): Command {
  return command
    .option('--upstream-url <url>', 'where the gateway sends its requests')
    .option('--profile <profile>', '"meilisearch" for a Meilisearch server (default: "standard")')
    .option('--mount-path <path>', 'where it is on the gateway (default: /SLUG)')
    .option('--host <host>', 'serve it only for this host name')
    .option('--keep-mount-path', 'send the mount path to the upstream too')
    .option('--header <header>', 'add this "Name: value" to each upstream request; may be repeated', repeated)
    .option('--tenant <id-or-slug>', 'serve only this tenant; may be repeated', repeated)
    .option('--timeout <duration>', 'how long the upstream may take to start responding (default: 30s)')
    .option('--cors-origins <list>', 'the origins that may call it from a browser (default: "*")', listed)
    .option(
      '--routes <json-or-file>',
      'all of its routes, as a JSON list or a file of one; "-" for standard input',
      once,
    )
    .option('--strict-routes', 'refuse requests that no route matches')
    .option(
      '--key-sources <list>',
      'where to look for the key, in order: bearer, basic, websocket, header:NAME or query:NAME (default: "header:x-api-key,bearer")',
      repeated,
    )
    .option('--meter <meter>', 'what sets a request’s cost: requests, header or tokens (default: "requests")')
    .option('--reserve <units>', 'the units that are held while a metered request is under way (default: 1)')
    .option(
      '--refund <policy>',
      'what is not charged: unreached, server_errors or errors (default: "unreached")',
    );
}

/** A setting whose flag was not given is undefined, so that an update leaves it as it is. */
export async function toSettings(session: Session, flags: SettingFlags): Promise<Settings> {
  const cleared = (typed: string | undefined): string | null | undefined => (typed === '' ? null : typed);
  const tenants = flags.allTenants ? [] : flags.tenant;
  return {
    profile: flags.profile,
    upstream_url: cleared(flags.upstreamUrl),
    mount_path: cleared(flags.mountPath),
    host: cleared(flags.host),
    keep_mount_path: flags.keepMountPath,
    upstream_headers: flags.header && headersFromLines(flags.header),
    tenant_ids: tenants && (await Promise.all(tenants.map((tenant) => findTenantId(session, tenant)))),
    timeout: flags.timeout,
    cors_origins: flags.corsOrigins,
    routes: flags.routes === undefined ? undefined : await readRoutes(flags.routes),
    strict_routes: flags.strictRoutes,
    key_sources: flags.keySources?.flatMap(splitKeySources),
    meter: flags.meter,
    reserve: numberFrom(flags.reserve),
    refund: flags.refund,
  };
}

async function readRoutes(typed: string): Promise<Settings['routes']> {
  const bytes = /^\s*[[{]/.test(typed) ? Buffer.from(typed) : await buffer((await openSource(typed)).stream);
  try {
    return JSON.parse(iconv.decode(bytes, unicodeEncodingOf(bytes) ?? 'utf-8')) as Settings['routes'];
  } catch {
    throw invalidField('routes', 'Expected JSON such as [{"method": "POST", "path": "/search", "cost": 5}].');
  }
}

/** An error is printed under its flag alone, which would not say which of many routes it is about. */
export function withRouteNumbers(error: unknown): never {
  if (!isKeywardError(error) || error.code !== 'VALIDATION_ERROR' || !error.details) throw error;
  throw invalidInput(
    error.details.map((detail) => {
      const [, at, field] = /^routes\.(\d+)(?:\.([^.]+))?/.exec(detail.field) ?? [];
      const place = `Route ${Number(at) + 1}${field ? `, ${field}` : ''}`;
      return at ? { ...detail, message: `${place}: ${detail.message}` } : detail;
    }),
  );
}
