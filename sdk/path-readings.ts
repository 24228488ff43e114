/** Every server interprets a path the same way if it contains none of these. */
const NEEDS_CARE = /[%\\;#\0- ]|\/[./]/;

/** A "reading" is one way to interpret a path. Ordinary paths have a few, and one with an encoded URL has dozens. */
const MAX_READINGS = 256;
/** Bounds the work that one path can cause, since it is done before any key is checked. See `costOf`. */
const MAX_TOTAL_COST = 64 * 1024;
/** A step rewrites each of these, which costs about as much as scanning past 25 ordinary characters. */
const REWRITTEN = /%[0-7]|[/\\;\t\n\r]/g;
const REWRITE_COST = 25;
/** Any other "%", such as the escape of a non-ASCII byte, is examined and left as it is. */
const PERCENT_COST = 4;

/** What some server, proxy or URL parser does to a path before it picks a route. */
const STEPS: ((path: string) => string)[] = [
  (path) => decode(path, /[^]/),
  (path) => decode(path, /[^/]/),
  decodeUnreserved,
  (path) => path.replaceAll('\\', '/'),
  (path) => path.replace(/\/{2,}/g, '/'),
  // Java's servers drop a segment's parameters.
  (path) => path.replace(/;[^/]*/g, ''),
  // A proxy that decodes a path and passes it on turns "%3F" into the start of a query.
  (path) => path.split(/[?#\0]/, 1)[0] ?? '',
  // `new URL` drops tabs and line breaks, and white space at the end.
  (path) => path.replace(/[\t\n\r]/g, '').trimEnd(),
  // `new URL(path, base)` takes "//users/orders" for the path "/orders" on the host "users".
  (path) => path.replace(/^\/{2,}(?:[^/]+|$)/, '') || '/',
  resolveDots,
];

/**
 * Every path that common servers may take `path` for, beginning with `path` itself. A request can pass through
 * several servers, so their steps are tried in any order. Null means that there are too many readings to list.
 *
 * Keyward's server uses this too, so that scopes, mount paths and middleware agree on what is ambiguous.
 */
export function pathReadings(path: string): string[] | null {
  if (isPlainPath(path)) return [path];
  const readings = new Set([path]);
  let totalCost = 0;
  for (const reading of readings) {
    totalCost += costOf(reading);
    if (readings.size > MAX_READINGS || totalCost > MAX_TOTAL_COST) return null;
    for (const step of STEPS) readings.add(step(reading));
  }
  return [...readings];
}

/** Estimates the work of applying every step to a reading, in ordinary characters. */
function costOf(reading: string): number {
  const count = (pattern: RegExp): number => reading.match(pattern)?.length ?? 0;
  return reading.length + REWRITE_COST * count(REWRITTEN) + PERCENT_COST * count(/%(?![0-7])/g);
}

export function isPlainPath(path: string): boolean {
  return !NEEDS_CARE.test(path);
}

/** The path in a request's target, which may be an absolute URL and may have a query. */
export function pathOf(target: string): string {
  const end = target.indexOf('?');
  const path = end === -1 ? target : target.slice(0, end);
  return path.startsWith('/') ? path : path.replace(/^https?:\/\/[^/\\]*/i, '');
}

/** True if `path` is `base` or lies below it. `base` has no trailing slash, so it is empty for the root. */
export function isWithin(path: string, base: string): boolean {
  return path.startsWith(base) && (path.length === base.length || path[base.length] === '/');
}

/** Like `isWithin`, but ignores case, as Express does when it matches a mount path. */
export function isWithinIgnoringCase(path: string, base: string): boolean {
  const { length } = base;
  return path.slice(0, length).toLowerCase() === base.toLowerCase() && (path[length] ?? '/') === '/';
}

/** Decodes only what RFC 3986 says is the same either way: letters, digits and `-._~`. */
export function decodeUnreserved(text: string): string {
  return decode(text, /[\w.~-]/);
}

/** Resolves `.` and `..` as RFC 3986 does. */
export function resolveDots(path: string): string {
  if (!path.includes('/.')) return path;
  const [start = '', ...segments] = path.split('/');
  const resolved: string[] = [];
  for (const segment of segments) {
    if (segment === '..') resolved.pop();
    else if (segment !== '.') resolved.push(segment);
  }
  if (['.', '..'].includes(segments.at(-1) ?? '')) resolved.push('');
  return [start, ...resolved].join('/');
}

/** Only ASCII characters can change where a path leads, so the others stay encoded. */
function decode(text: string, wanted: RegExp): string {
  return text.replace(/%[0-7][\da-f]/gi, (escape) => {
    const character = String.fromCharCode(parseInt(escape.slice(1), 16));
    return wanted.test(character) ? character : escape;
  });
}
