import { isWithinIgnoringCase, pathOf, pathReadings } from './path-readings';

const OCTET = '(25[0-5]|2[0-4]\\d|1\\d\\d|[1-9]?\\d)';
const IPV4 = new RegExp(`^(${OCTET}\\.){3}${OCTET}$`);
/** This is longer than what Keyward stores, so a key in the stored part arrives complete and can be masked. */
const MAX_USER_AGENT = 1024;

/** A framework-independent description of a request. */
export interface Incoming {
  method: string;
  /** A path or an absolute URL, not decoded. */
  target: string;
  header(name: string): string | undefined;
  ip?: string | undefined;
  /** Returns a signal that aborts if the client disconnects. Some servers only make one when it is asked for. */
  signal?: () => AbortSignal;
}

/**
 * The user agent does not affect the verdict, so one that Keyward would reject is trimmed instead of failing the
 * request.
 */
export function userAgentOf(incoming: Incoming): string | undefined {
  return incoming
    .header('user-agent')
    ?.slice(0, MAX_USER_AGENT)
    .replace(/[^ -~]/g, '?');
}

/**
 * The path below `basePath`, without the query, which may hold secrets. If any reading of the path is not below it,
 * the path names no resource: a router may decode its way to the same route, or out of the base.
 */
export function pathBelow(basePath: string, target: string): string | undefined {
  const path = pathOf(target).split('#', 1)[0] || '/';
  const base = baseOf(basePath);
  return pathReadings(path)?.every((reading) => isWithinIgnoringCase(reading, base))
    ? path.slice(base.length) || '/'
    : undefined;
}

/** If a path below `basePath` could itself be read as beginning with `basePath`, this returns the whole path. */
export function withRepeatedBase(basePath: string, path: string | undefined): string | undefined {
  const base = baseOf(basePath);
  if (base === '' || path === undefined) return undefined;
  return pathReadings(path)?.some((reading) => isWithinIgnoringCase(reading, base)) ? base + path : undefined;
}

function baseOf(basePath: string): string {
  return `/${basePath}/`.replace(/\/+/g, '/').slice(0, -1);
}

/**
 * Anything other than a single IP address counts as unknown. It may come from a header, and Keyward would reject it
 * with a 400.
 */
export function ipAddressOf(text: string | null | undefined): string | undefined {
  const address = (text ?? '').trim().replace(/%\w+$/, '');
  const unmapped = address.replace(/^::ffff:/i, '');
  if (IPV4.test(unmapped)) return unmapped;
  const url = `http://[${address}]`;
  return /^[\da-f:.]+$/i.test(address) && URL.canParse(url) ? new URL(url).hostname.slice(1, -1) : undefined;
}
