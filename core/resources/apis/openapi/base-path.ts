import type { Api } from '@/core/base/database/types';
import { isWithin } from '@/sdk/path-readings';
import { asObject, shortened } from './document';

/** How an API is reached, which decides the part of a path that its routes leave out. */
export type ApiLocation = Pick<Api, 'upstreamUrl' | 'mountPath' | 'keepMountPath'>;

/** How the paths of a document become paths below the API's mount path. */
export interface Placement {
  /** Goes in front of each path. */
  prefix: string;
  /** Is then taken off the front. A path that does not begin with it is not part of this API. */
  strip: string;
  /** A warning, if this is a guess. */
  doubt?: string;
}

const ASK = 'If that is wrong, give the base path yourself.';

/**
 * An operation's whole path is its server's path and then its own. A server may be the upstream, whose URL may
 * already have some of that path, or the gateway, where the path begins with the mount path.
 */
export function placePaths(servers: unknown, paths: string[], api: ApiLocation): Placement {
  const urls = (Array.isArray(servers) ? servers : [{}]).slice(0, 20).map(urlOf);
  const upstream = api.upstreamUrl === null ? null : new URL(api.upstreamUrl);
  // The upstream's own entry is the best guide, wherever it is in the list.
  const own = urls.filter(({ origin }) => origin === upstream?.origin);
  const bases = [...new Set((own.length > 0 ? own : urls).map(({ pathname }) => trimmed(pathname)))];
  const mount = trimmed(api.mountPath ?? '');
  const added = upstream ? trimmed(upstream.pathname) + (api.keepMountPath ? mount : '') : mount;

  // Most paths and not all, since a server's health check, say, may be outside the part that is on the gateway.
  const underAdded = bases.find(
    (base) => added !== '' && 2 * paths.filter((path) => isWithin(base + path, added)).length > paths.length,
  );
  if (underAdded !== undefined) return { prefix: underAdded, strip: added };
  const underMount = bases.find((base) => mount !== '' && own.length === 0 && isWithin(base, mount));
  if (underMount !== undefined) return { prefix: underMount, strip: mount };

  const [first = ''] = bases;
  if (upstream && added !== '') {
    const doubt = `The document’s server has the path ${shortened(first)}, but requests reach the upstream under ${added}. The document’s paths were taken to be below ${added}. ${ASK}`;
    return { prefix: '', strip: '', ...(first !== '' && { doubt }) };
  }
  const doubt = `The document’s servers have different paths, and the routes follow the first, ${shortened(first) || '/'}. ${ASK}`;
  return { prefix: first, strip: '', ...(bases.length > 1 && { doubt }) };
}

function trimmed(path: string): string {
  return path
    .split('/')
    .filter(Boolean)
    .map((segment) => `/${segment}`)
    .join('');
}

/** A server's URL may be relative, may lack its scheme, and may have variables anywhere, so `URL` cannot parse it. */
function urlOf(server: unknown): { origin: string | undefined; pathname: string } {
  const { url, variables } = asObject(server);
  const text = (typeof url === 'string' ? url.slice(0, 2000).trim() : '').replace(
    /\{([^{}]*)\}/g,
    (whole, name: string) => {
      const value = asObject(asObject(variables)[name]).default;
      return typeof value === 'string' || typeof value === 'number' ? String(value).slice(0, 200) : whole;
    },
  );
  const [, host = '', path = ''] = /^((?:[^/]*\/\/|(?=[^/.][^/]*[.:]|\{))[^/?#]*)?([^?#]*)/.exec(text) ?? [];
  return {
    origin: URL.canParse(host) ? new URL(host).origin : undefined,
    pathname: path.replace(/^\.(?=\/|$)/, ''),
  };
}
