/** Laravel numbers its tokens, or gives them UUIDs or ULIDs. */
const TOKEN_ID = /^[\da-z-]{1,36}\|$/i;

/** Whether a key's prefix is the `12|` of a token such as `12|secret`, whose hash is that of the secret alone. */
export function isTokenId(prefix: string): boolean {
  return TOKEN_ID.test(prefix);
}
