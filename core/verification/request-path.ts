/** A path with none of these reads the same to every server. */
const NEEDS_CARE = /[%\\;#]|\/\./;
const VERSION_PREFIX = /^(api|v\d+)$/;
/** What `firstResource` finds in such a path, without splitting it. */
const PLAIN_RESOURCE = /^(?:\/|(?:api|v\d+)\/)*(?!(?:api|v\d+|\.)(?:\/|$))([^/:]+)(?:\/|$)/;

/**
 * The resource that a path names: its first segment after any leading `api` or `v<number>`.
 *
 * Servers differ on dot segments, encoded slashes, backslashes and `;` parameters. If any of their readings
 * would name another resource, the path names none, and only a scope over all resources lets it through.
 */
export function resourceOf(target: string): string | null {
  const path = pathOf(target);
  if (!NEEDS_CARE.test(path)) return PLAIN_RESOURCE.exec(path)?.[1] ?? null;

  const literal = decodeUnreserved(path).split('/');
  const decoded = [path, decodeAscii(path), decodeAscii(decodeAscii(path))];
  const readings = decoded
    .flatMap((text) => [text.split('/'), text.split(/[/\\]/)])
    .map((segments) => segments.map(decodeUnreserved))
    .flatMap((segments) => [segments, segments.map((segment) => segment.replace(/[;#].*/, ''))])
    .flatMap((segments) => [resolveDots(segments), resolveDots(segments.filter(Boolean))]);
  const resource = firstResource(literal);
  return readings.every((segments) => firstResource(segments) === resource) ? resource : null;
}

/**
 * The path with its dot segments resolved and its doubled slashes merged, and otherwise as it was. Null if a
 * server behind the gateway could still find a way upward in it.
 */
export function normalizePath(path: string): string | null {
  if (!NEEDS_CARE.test(path) && !path.includes('//')) return path;
  const segments = path
    .split('/')
    .map((segment) => (/^(\.|%2e){1,2}$/i.test(segment) ? decodeAscii(segment) : segment));
  const resolved = resolveDots(segments.filter(Boolean));
  const endsInSlash = resolved.length > 0 && ['', '.', '..'].includes(segments.at(-1) ?? '');
  const normalized = `/${resolved.join('/')}${endsInSlash ? '/' : ''}`;
  const hidesDots = /[/\\]\.\.([/\\;]|$)/.test(decodeAscii(decodeAscii(normalized)));
  return hidesDots || path.includes('#') ? null : normalized;
}

function pathOf(target: string): string {
  const end = target.indexOf('?');
  const path = end === -1 ? target : target.slice(0, end);
  return path.startsWith('/') ? path : path.replace(/^https?:\/\/[^/]*/i, '');
}

function firstResource(segments: string[]): string | null {
  const resource = segments.find(
    (segment) => segment !== '' && segment !== '.' && !VERSION_PREFIX.test(segment),
  );
  // With a colon, "users:x" could pass for a part of the scope "users:*".
  return resource === undefined || resource.includes(':') ? null : resource;
}

function resolveDots(segments: string[]): string[] {
  const resolved: string[] = [];
  for (const segment of segments) {
    if (segment === '..') resolved.pop();
    else if (segment !== '.') resolved.push(segment);
  }
  return resolved;
}

function decodeAscii(text: string): string {
  return text.replace(/%([0-7][0-9a-f])/gi, (_, hex: string) => String.fromCharCode(parseInt(hex, 16)));
}

/** Decodes only what RFC 3986 says is the same either way: letters, digits and `-._~`. */
function decodeUnreserved(text: string): string {
  return text.replace(/%[0-7][0-9a-f]/gi, (escape) => {
    const character = decodeAscii(escape);
    return /[\w.~-]/.test(character) ? character : escape;
  });
}
