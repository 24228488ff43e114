import type { IncomingMessage } from 'node:http';
import type { IpRange } from '@/core/checking/verification/ip-addresses';
import { fromTrustedProxy, header } from '../http/request-facts';

/** The gateway's address as the client sees it, which a proxy in front may have changed. */
export interface PublicAddress {
  /** Whether the request came from a trusted proxy. */
  proxied: boolean;
  host: string;
  /** Undefined if nothing says whether the client used TLS. */
  scheme: string | undefined;
  /** The path that a proxy removed. This has no trailing slash, so it is usually empty. */
  prefix: string;
}

/** Prepares a function that finds a request's public address. A trusted proxy's headers win over `gatewayUrl`. */
export function publicAddresses(
  gatewayUrl: string,
  proxies: IpRange[],
): (request: IncomingMessage) => PublicAddress {
  const url = new URL(gatewayUrl);
  const usual = {
    host: url.host,
    scheme: url.protocol.slice(0, -1),
    prefix: url.pathname.replace(/\/$/, ''),
  };
  // nginx's `$host` has no port. A URL with no path may be only the default one, which says nothing about such a proxy.
  const usualHosts = usual.prefix ? [url.host, url.hostname] : [url.host];

  return (request) => {
    const proxied = fromTrustedProxy(request, proxies);
    const host = (proxied && header(request, 'x-forwarded-host')) || (request.headers.host ?? '');
    const known = usualHosts.includes(firstOf(host).toLowerCase()) ? usual : undefined;
    return {
      proxied,
      host,
      scheme: (proxied && header(request, 'x-forwarded-proto')) || known?.scheme,
      prefix:
        (proxied ? parsePrefix(header(request, 'x-forwarded-prefix')) : undefined) ?? known?.prefix ?? '',
    };
  };
}

/** Each proxy in a chain may add a value to a header. The first is from the one that the client called. */
export function firstOf(list: string): string {
  return list.includes(',') ? list.slice(0, list.indexOf(',')).trim() : list;
}

/**
 * Joins the prefixes of a chain of proxies, and tidies their slashes. Anything but a plain path is ignored, because the
 * prefix goes into redirects and cookies.
 */
export function parsePrefix(text: string | undefined): string | undefined {
  if (!text) return undefined;
  const segments = text.split(/[,/]/).map((segment) => segment.trim());
  const isPlain = segments.every((segment) => /^(?!(\.|%2e){1,2}$)[\w.~%@+=-]*$/i.test(segment));
  return isPlain ? ['', ...segments.filter(Boolean)].join('/') : undefined;
}
