import type { DeletedApi } from '@/core/base/database/types';
import { DEFAULT_KEY_SOURCES, type KeySource, parseKeySource } from '@/sdk/key-sources';
import type { ApiRoute } from './route';
import { type RouteMatch, REFUSED, strictest, UNMATCHED } from './route-match';
import { RouteTable } from './route-table';

type Stored = Pick<DeletedApi, 'routes' | 'strictRoutes' | 'keySources' | 'mountPath'>;

/** An API's routes and key sources, which apply wherever the API is named. */
export class ApiRules {
  static readonly NONE = new ApiRules({ routes: [], strictRoutes: false, keySources: [], mountPath: null });

  readonly keySources: readonly KeySource[];
  /** The headers among them, with hyphens for underscores. */
  readonly keyHeaders: readonly string[];
  private readonly routes: ApiRoute[];
  private readonly isStrict: boolean;
  private readonly mountPath: string;
  /** It is built on first use, because a node without a lease loads every API for each request. */
  private table: RouteTable | undefined;

  constructor({ routes, strictRoutes, keySources, mountPath }: Stored) {
    const sources = keySources.length > 0 ? keySources : DEFAULT_KEY_SOURCES;
    this.keySources = sources.flatMap((source) => parseKeySource(source) ?? []);
    this.keyHeaders = this.keySources.flatMap(({ kind, name }) =>
      kind === 'header' ? name.replaceAll('_', '-') : [],
    );
    this.routes = routes as unknown as ApiRoute[];
    this.isStrict = strictRoutes;
    this.mountPath = mountPath?.replace(/\/$/, '') ?? '';
  }

  /** For a path that a proxy or a program reports, which may begin with the mount path. Null if the API has no routes. */
  match(method: string, target: string): RouteMatch | null {
    return this.matchMounted(this.mountPath, method, target);
  }

  /** For a method without a path. The SDK sends that for a path that it cannot read, which might lead to any route. */
  matchUnknownPath(): RouteMatch | null {
    return this.routes.length > 0 || this.isStrict ? REFUSED : null;
  }

  /** For a path from which the gateway has removed the mount path. */
  matchRelative(method: string, path: string): RouteMatch | null {
    return this.matchMounted('', method, path);
  }

  /** For a path that is relative to the API in which this one is mounted. It needs at least the default scope. */
  matchWithin(outer: ApiRules, method: string, path: string): RouteMatch {
    const match = this.matchMounted(this.mountPath.slice(outer.mountPath.length), method, path);
    return strictest(match ?? UNMATCHED, UNMATCHED);
  }

  private matchMounted(mountPath: string, method: string, target: string): RouteMatch | null {
    if (this.routes.length === 0 && !this.isStrict) return null;
    return (this.table ??= new RouteTable(this.routes, this.isStrict)).match(method, target, mountPath);
  }
}
