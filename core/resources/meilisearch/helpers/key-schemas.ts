import { z } from 'zod';
import { listOf, parsed } from '@/core/base/input/fields';
import { parseAction } from '@/core/checking/meilisearch/actions';
import { isIndexPattern } from '@/core/checking/meilisearch/permissions';
import { normalizeUid } from '@/core/checking/meilisearch/uid';

const MAX_INDEXES = 10_000;

export const actionList = listOf(
  parsed(parseAction, 'Expected an action such as "search", "documents.add", "documents.*" or "*".'),
).describe('Such as "search", "documents.*" or "*".');

export const indexList = listOf(
  parsed(
    (text) => (isIndexPattern(text) ? text : null),
    'Expected "*", a name of up to 400 letters, digits, hyphens and underscores, or such a name ending in "*".',
  ),
  0,
  MAX_INDEXES,
).describe('Names, names that end in "*", or "*" for all.');

/** The error does not quote the text, in case it is a key. */
export const uid = z
  .string('Expected a UUID.')
  .trim()
  .transform(normalizeUid)
  .pipe(z.guid('Expected a UUID.'));
