import type { z } from 'zod';
import type { Page } from '@/core/input/paging';
import type { Operation } from '@/core/operations/operation';

type Fields = Record<string, unknown>;

export interface Reply {
  body?: unknown;
  /** Where the list goes on, for the `Link` header. */
  nextCursor?: string | null;
}

/** One REST route: an operation, and how this surface's request and response differ from the operation's own. */
export interface Endpoint<Result = unknown> {
  /** Such as `GET /api-keys/{id}`. Path parameters, and the query or the body, become the input's fields. */
  route: `${'GET' | 'POST' | 'PUT' | 'PATCH' | 'DELETE'} /${string}`;
  summary: string;
  operation: Operation<z.ZodObject, Result>;
  status?: 201 | 202 | 204;
  /** The fields that the route takes, if they are not the operation's. */
  accepts?: z.ZodObject;
  toInput?(fields: Fields): Fields;
  /** It takes no credential. */
  open?: true;
  /** The body is a file of one of these media types. It becomes the field `file`, and the query gives the rest. */
  uploads?: string[];
  /** The operation's result is a file of this media type. */
  downloads?: string;
  /** Whether it honours the `Idempotency-Key` header. */
  idempotent?: boolean;
  /** The response's body, if it is not the operation's result. */
  returns?: z.ZodType;
  toReply?(result: Result): Reply;
}

export function endpoint<Result>(definition: Endpoint<Result>): Endpoint {
  return definition;
}

/** A list as a bare array, with its next page in the `Link` header. */
export function asArray<Item>(item: z.ZodType<Item>): Pick<Endpoint<Page<Item>>, 'returns' | 'toReply'> {
  return { returns: item.array(), toReply: (page) => ({ body: page.items, nextCursor: page.next_cursor }) };
}
