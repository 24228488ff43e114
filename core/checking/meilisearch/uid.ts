/** Meilisearch accepts a uid in any case, with or without its hyphens. */
export function normalizeUid(uid: string): string {
  return uid.toLowerCase().replace(/^(.{8})(.{4})(.{4})(.{4})(.{12})$/, '$1-$2-$3-$4-$5');
}
