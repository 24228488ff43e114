import { HOUR } from '@/core/base/clock';

/** This applies both to the upload and to its decompressed contents. */
export const MAX_FILE_BYTES = 256 * 1024 * 1024;
export const FILE_TOO_LARGE =
  'The file is larger than the limit of 256 MiB, which also applies after decompression. Split it. From a Meilisearch dump, import only keys.jsonl.';

export const MAX_ROWS = 1_000_000;
export const MAX_ROW_LENGTH = 128 * 1024;

/** Bad rows past this many are counted, but not described. */
export const MAX_PROBLEMS = 1000;

export const PREVIEW_LIFETIME_MS = HOUR;

/** The number of rows per statement, small enough to finish well within the database's timeouts. */
export const BATCH_ROWS = 1000;

/** Each step doubles the time of a check, and 14 takes about a second. */
export const MAX_BCRYPT_COST = 14;
/** Django 5.2 uses half as many. */
export const MAX_PBKDF2_ITERATIONS = 2_000_000;
/** A guess is checked against every unused bcrypt or PBKDF2 key with its prefix. */
export const MAX_SLOW_KEYS_A_PREFIX = 16;
