import type { Meilisearch } from './upstream';

/** A request to a route that spans indexes, by a key that is limited to some of them. */
export interface LimitedRequest {
  upstream: Meilisearch;
  /** The names and patterns of the indexes that the key may access. */
  indexes: readonly string[];
  method: string;
  path: string;
  /** As in Meilisearch, a parameter that is repeated has its last value. */
  query: Record<string, string>;
}
