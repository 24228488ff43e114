import { isWithin } from '@/sdk/path-readings';
import { firstOf } from './public-address';
import { publicPath, publicUrl, upstreamHosts, type UrlContext, usualStarts } from './public-urls';

/** The response headers that name a URL, a path or a domain, each with what makes it right for the gateway's client. */
export const URL_HEADERS = new Map<string, (call: UrlContext, value: string) => string>([
  ['location', publicUrl],
  ['content-location', publicUrl],
  ['refresh', publicRefresh],
  ['link', publicLinks],
  ['set-cookie', publicCookie],
]);

/** Browsers accept `5; url=/next`, and also a comma, quotes, and no `url=`. */
function publicRefresh(call: UrlContext, value: string): string {
  const before = /^[\d.]+[\s;,]+(?:url\s*=\s*)?(['"]?)/i.exec(value);
  if (!before) return value;
  const [{ length: start }, quote] = before;
  const end = quote && value.includes(quote, start) ? value.indexOf(quote, start) : value.length;
  return value.slice(0, start) + publicUrl(call, value.slice(start, end)) + value.slice(end);
}

/** Quoted parameters are matched too, so that angle brackets in a title are not taken for a link. */
function publicLinks(call: UrlContext, value: string): string {
  return value.replace(
    /<([^<>]*)>|(; *anchor=)"([^"]*)"|"(?:[^"\\]|\\.)*"?/gi,
    (whole, target?: string, parameter?: string, anchor?: string) => {
      if (target !== undefined) return `<${publicUrl(call, target)}>`;
      return anchor === undefined ? whole : `${parameter}"${publicUrl(call, anchor)}"`;
    },
  );
}

function publicCookie(call: UrlContext, value: string): string {
  const [pair = '', ...attributes] = value.split(';');
  // Browsers reject such a cookie unless its path is "/".
  if (/^__Host-/i.test(pair)) return value;
  const domainOf = (attribute: string): string | undefined =>
    /^\s*domain\s*=\s*\.?(\S+)/i.exec(attribute)?.[1]?.toLowerCase();
  const domain = attributes.map(domainOf).findLast(Boolean) ?? '';
  const publicHost = firstOf(call.address.host).toLowerCase().replace(/:\d+$/, '');
  // A cookie for the gateway's parent domain is meant for other hosts too, which have paths of their own.
  if (domain && publicHost.endsWith(`.${domain}`)) return value;

  const isUpstreams =
    domain !== publicHost &&
    upstreamHosts(call.api).some(({ hostname }) => `.${hostname}`.endsWith(`.${domain}`));
  const rewritten = attributes
    .filter((attribute) => !(isUpstreams && domainOf(attribute)))
    .map((attribute) =>
      attribute.replace(
        /^(\s*path\s*=\s*)(\/\S*)/i,
        (_, name: string, path: string) => name + cookiePath(call, path),
      ),
    );
  return [pair, ...rewritten].join(';');
}

/** A path that covers the whole API becomes the mount path, with no trailing slash so that it also matches that URL. */
function cookiePath(call: UrlContext, path: string): string {
  const { api, address } = call;
  const mount = address.prefix + api.mountPath;
  const coversAll = [api.basePath, mount].some((root) => isWithin(root, path.replace(/\/$/, '')));
  return coversAll ? mount || '/' : publicPath(call, path, usualStarts(call));
}
