import { z } from 'zod';
import { instant } from '@/core/base/input/instant';
import { pageFields } from '@/core/base/input/paging';
import type { ApiUsageRow } from './api-usage-view';
import { foreignCursor } from './owner-cursor';

/** It is longer than other lists' cursors, because it holds a route. */
export const apiCursorField = z
  .string()
  .max(4000)
  .optional()
  .describe(pageFields.cursor.description ?? '');

const position = z.tuple([z.string(), z.string(), instant, z.string()]);

/** `grouping` names what the list has a row for. */
export function encodeApiCursor({ api, start, route }: ApiUsageRow, grouping: string): string {
  return Buffer.from([grouping, api, (start ?? new Date(0)).toISOString(), route].join('\0')).toString(
    'base64url',
  );
}

/** A cursor from a list that is grouped differently is refused, because it would skip or repeat usage. */
export function decodeApiCursor(cursor: string, grouping: string): [api: string, start: Date, route: string] {
  const { data } = position.safeParse(Buffer.from(cursor, 'base64url').toString().split('\0'));
  if (data?.[0] !== grouping) throw foreignCursor();
  return [data[1], data[2], data[3]];
}
