import { z } from 'zod';
import { invalidField } from '@/core/base/errors';

export const interval = z.enum(['hour', 'day', 'month']);

export type Interval = z.output<typeof interval>;

/** The last row of a page of usage by owner. */
export interface OwnerCursor {
  ownerId: string;
  period: string;
}

const PERIODS: Record<Interval, z.ZodType<string>> = {
  hour: z.iso.datetime({ precision: 3 }),
  day: z.iso.date(),
  month: z.string().regex(/^\d{4}-\d\d$/),
};

export function encodeCursor({ ownerId, period }: OwnerCursor): string {
  return Buffer.from(`${ownerId} ${period}`).toString('base64url');
}

/** A cursor from a list with another interval is refused, because it would skip or repeat usage. */
export function decodeCursor(cursor: string, listedBy: Interval): OwnerCursor {
  const parts = Buffer.from(cursor, 'base64url').toString().split(' ');
  const { data } = z.tuple([z.guid(), PERIODS[listedBy]]).safeParse(parts);
  if (!data) throw foreignCursor();
  return { ownerId: data[0], period: data[1] };
}

export function foreignCursor(): Error {
  return invalidField('cursor', 'This is not a cursor from this list. Start again from its first page.');
}
