import { isWithinIgnoringCase, pathOf, pathReadings } from '@/sdk/path-readings';
import { type ApiRoute, encodePath } from './route';
import { matchOf, REFUSED, type RouteMatch, strictest, UNMATCHED } from './route-match';
import { RouteTree } from './route-tree';

/** Most paths are like this, and have only one reading. */
const ORDINARY_PATH = /^(?:\/[\w-][\w.~-]*)+$/;
/** A path without these is its own loose spelling. */
const HAS_OTHER_SPELLINGS = /[^a-z0-9/_-]/;

/**
 * An API's routes, ready to be matched. Keyward cannot know how the upstream reads a path, so a request must satisfy the
 * route of each reading (see `pathReadings`). It must also satisfy any route that it matches loosely, as servers do that
 * ignore case, a trailing slash or an extension such as ".json".
 */
export class RouteTable {
  private readonly exact = new RouteTree<RouteMatch>();
  private readonly loose = new RouteTree<RouteMatch>();
  private readonly unmatched: RouteMatch;

  constructor(routes: readonly ApiRoute[], isStrict: boolean) {
    this.unmatched = isStrict ? REFUSED : UNMATCHED;
    for (const route of routes) {
      const match = matchOf(route);
      const segments = segmentsOf(encodePath(route.path));
      this.exact.add(route.method, segments, match);
      this.loose.add(route.method, segments.map(loosePattern), match);
    }
  }

  /** `target` may have a query. If it begins with `mountPath`, it is read without that. */
  match(method: string, target: string, mountPath = ''): RouteMatch {
    if (mountPath === '' && ORDINARY_PATH.test(target))
      return this.matchReading(method.toUpperCase(), target);
    const path = pathOf(target);
    const upperCase = method.toUpperCase();
    const match = this.matchPath(upperCase, path, mountPath);
    const trimmed = withoutLatin1Spaces(path);
    return trimmed === path ? match : strictest(match, this.matchPath(upperCase, trimmed, mountPath));
  }

  private matchPath(method: string, path: string, mountPath: string): RouteMatch {
    const readings = pathReadings(path.startsWith('/') ? path : `/${path}`);
    if (!readings) return REFUSED;
    return readings
      .map((reading) => this.matchMounted(method, encodePath(reading), mountPath))
      .reduce(strictest);
  }

  private matchMounted(method: string, path: string, mountPath: string): RouteMatch {
    const whole = this.matchReading(method, path);
    if (mountPath === '' || !isWithinIgnoringCase(path, mountPath)) return whole;
    const inner = this.matchReading(method, path.slice(mountPath.length));
    // The caller may have removed the mount path already, as in "/users/7" for an API at "/users" that has that route.
    const wholePath = whole.route?.path ?? '/*';
    if (!path.startsWith(mountPath) || isWithinIgnoringCase(wholePath, mountPath))
      return inner.route ? strictest(inner, whole) : whole;
    // A route such as "/{name}/status" may be meant too. "/*" matches every path, and so says nothing about this one.
    return wholePath === '/*' || whole.isPublic ? inner : strictest(inner, whole);
  }

  private matchReading(method: string, path: string): RouteMatch {
    const segments = segmentsOf(path);
    let match = this.exact.find(method, segments, 'below')?.reduce(strictest) ?? this.unmatched;
    const reach = path.endsWith('/') ? 'always' : 'parent';
    const spellings = HAS_OTHER_SPELLINGS.test(path) ? looseSpellings(segments, match) : [segments];
    for (const spelling of spellings)
      for (const other of this.loose.find(method, spelling, reach) ?? []) match = strictest(match, other);
    return match;
  }
}

/** nginx passes these two bytes on unescaped, and Python's HTTP server takes them for the space after the path. */
function withoutLatin1Spaces(path: string): string {
  let end = path.length;
  while (path[end - 1] === '\x85' || path[end - 1] === '\xa0') end--;
  return path.slice(0, end);
}

/** A trailing slash adds no segment. This avoids `split`, which is slow on the hot path. */
function segmentsOf(path: string): string[] {
  const segments: string[] = [];
  for (let start = 1, end = 0; start < path.length; start = end + 1) {
    end = path.indexOf('/', start);
    if (end === -1) end = path.length;
    segments.push(path.slice(start, end));
  }
  return segments;
}

/** An extension is significant if the route that matched spells it out, as "/openapi.json" does. */
function looseSpellings(segments: string[], { route }: RouteMatch): string[][] {
  const folded = segments.map(fold);
  const last = folded.at(-1) ?? '';
  if (!last.includes('.', 1) || route?.path.split('/').at(-1)?.includes('.')) return [folded];
  const stems = [last.slice(0, last.indexOf('.', 1)), last.slice(0, last.lastIndexOf('.'))];
  return [folded, ...stems.map((stem) => folded.with(-1, stem))];
}

/** Decoding must not turn a literal "%7B" or "%2A" into a parameter or a wildcard. */
function loosePattern(segment: string): string {
  return segment === '*'
    ? segment
    : segment.replace(/\{[^{}]*\}|[^{}]+/g, (part) => (part.startsWith('{') ? part : fold(part)));
}

/** Gives all spellings of a segment that differ only in case, escapes or Unicode form the same text. */
function fold(segment: string): string {
  if (!/[%*]/.test(segment)) return segment.toLowerCase();
  const decoded = segment.replace(/(?:%[\da-f]{2})+/gi, (escapes) =>
    Buffer.from(escapes.replaceAll('%', ''), 'hex').toString(),
  );
  // Node reads unescaped UTF-8 in a request's target as Latin-1.
  const reread = /^[^\u0100-\uffff]*$/.test(decoded) ? Buffer.from(decoded, 'latin1').toString() : '\ufffd';
  const text = reread.includes('\ufffd') ? decoded : reread;
  return text
    .normalize('NFKC')
    .toLowerCase()
    .replace(/[{}*]/g, (character) => `%${character.charCodeAt(0).toString(16)}`);
}
