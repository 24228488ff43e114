import { randomUUID } from 'node:crypto';
import { uuidTime } from '@/core/base/uuid-time';

// The ledger is sorted and paged by UUIDv7s, whose first 48 bits are a time.

export function newGrantId(at: Date): string {
  return `${uuidTime(at.getTime())}-7${randomUUID().slice(15)}`;
}

/** Sorts after the id of every grant that was made up to and including this millisecond. */
export function idAfterGrantsAt(time: number): string {
  return `${uuidTime(time)}-ffff-ffff-ffffffffffff`;
}
