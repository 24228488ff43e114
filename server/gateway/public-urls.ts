import type { GatewayApi } from '@/core/checking/verification/api-table';
import { isWithin } from '@/sdk/path-readings';
import type { Call } from './call';
import { firstOf } from './public-address';

/** What it takes to turn an upstream's URLs into the gateway's. */
export type UrlContext = Pick<Call, 'api' | 'path' | 'address' | 'apis'>;

const LOOPBACK = ['localhost', '127.0.0.1', '[::1]', '0.0.0.0', '[::]'];

/** What the client's path has in front of the path that the upstream knows, which is sent as `X-Forwarded-Prefix`. */
export function prefixOf({ api, address }: UrlContext): string {
  return api.keepsMountPath ? address.prefix : address.prefix + api.mountPath;
}

/** Returns the URL by which the client reaches what the upstream calls `reference`. Another site's URL is unchanged. */
export function publicUrl(call: UrlContext, reference: string): string {
  const { api, path, address } = call;
  // The query and the fragment are left exactly as they are, since they may be signed.
  const target = reference.split(/[?#]/, 1)[0] ?? '';
  const rest = reference.slice(target.length);
  const url = resolve(target, api.origin + (api.basePath + path || '/'));
  if (!url || target === '' || !/^https?:$/.test(url.protocol)) return reference;

  if (!/^([a-z][a-z\d+.-]*:|[/\\]{2})/i.test(target)) {
    const starts = /^[/\\]/.test(target) ? startsOf(call, url.pathname) : [api.upstreamPath];
    const wanted = publicPath(call, url.pathname, starts);
    const unaided = resolve(target, `http://gateway${address.prefix}${api.mountPath}${path}`);
    return unaided?.pathname === wanted ? reference : wanted + rest;
  }

  const wanted = publicPath(call, url.pathname, startsOf(call, url.pathname));
  const host = firstOf(address.host);
  if (url.host === resolve(`${url.protocol}//${host}`)?.host) {
    // The upstream honors X-Forwarded-Host, but perhaps not X-Forwarded-Prefix.
    return wanted === url.pathname || leadsToOtherApi(call, url) ? reference : url.origin + wanted + rest;
  }
  if (!isUpstream(api, url)) return reference;
  // A guessed scheme could make the client send its key without TLS, whereas a path alone is always right.
  const gateway = address.scheme && host ? resolve(`${firstOf(address.scheme)}://${host}`) : undefined;
  return (gateway && /^https?:$/.test(gateway.protocol) ? gateway.origin : '') + wanted + rest;
}

/** Replaces the longest of `starts` that `path` has with the prefix. A path that has none goes under the prefix whole. */
export function publicPath(call: UrlContext, path: string, starts: string[]): string {
  const cut = Math.max(0, ...starts.filter((start) => isWithin(path, start)).map(({ length }) => length));
  // A path that began with two slashes would name another host.
  return (prefixOf(call) + path.slice(cut)).replace(/^\/*/, '/');
}

/** How a path may begin: with the base path, or with the prefix too if the upstream honors `X-Forwarded-Prefix`. */
export function usualStarts(call: UrlContext): string[] {
  const prefix = prefixOf(call);
  const { upstreamPath } = call.api;
  return [upstreamPath, prefix, prefix + upstreamPath];
}

/**
 * An upstream at `/orders` may have an `/orders` of its own. If that is what was requested, a path that begins with it
 * is the upstream's own, and only one that begins with it twice has the prefix already.
 */
function startsOf(call: UrlContext, path: string): string[] {
  const prefix = prefixOf(call);
  const { basePath, upstreamPath } = call.api;
  const isOwn = isWithin(basePath + call.path, prefix) && !isWithin(path, prefix + prefix);
  return isOwn ? [upstreamPath] : usualStarts(call);
}

/** The hosts that the upstream knows itself by: the one in its URL, and any `Host` among its upstream headers. */
export function upstreamHosts({ origin, headers }: GatewayApi): URL[] {
  const host = headers?.get('host')?.[1];
  const named = host === undefined ? undefined : resolve(`//${host}`, origin);
  return named ? [new URL(origin), named] : [new URL(origin)];
}

/** The scheme is ignored, because an upstream may take it from `X-Forwarded-Proto`. */
function isUpstream(api: GatewayApi, url: URL): boolean {
  const portOf = ({ port, protocol }: URL): string => port || (protocol === 'https:' ? '443' : '80');
  return upstreamHosts(api).some(
    (own) =>
      (own.port === url.port || portOf(own) === portOf(url)) &&
      (own.hostname === url.hostname || (LOOPBACK.includes(own.hostname) && LOOPBACK.includes(url.hostname))),
  );
}

/** An API at the root does not count, because every path leads to it. */
function leadsToOtherApi({ api, address, apis }: UrlContext, { host, pathname }: URL): boolean {
  if (!isWithin(pathname, address.prefix)) return false;
  const other = apis.servedAt(host, pathname.slice(address.prefix.length));
  return other !== undefined && other !== api && other.mountPath !== '';
}

/** Each character of a header stands for one byte, which `URL` would encode as two if it is not ASCII. */
function resolve(reference: string, base?: string): URL | undefined {
  const ascii = reference.replace(
    /[\x80-\xff]/g,
    (byte) => `%${byte.charCodeAt(0).toString(16).toUpperCase()}`,
  );
  return URL.canParse(ascii, base) ? new URL(ascii, base) : undefined;
}
