import type { ErrorCode, ErrorDetail } from '@/core/errors';

export interface ActionError {
  code: ErrorCode;
  message: string;
  details?: ErrorDetail[] | undefined;
}

export type ActionResult<Value> =
  { value: Value; error?: undefined } | { value?: undefined; error: ActionError };

export type Action<Value> = (input: object) => Promise<ActionResult<Value>>;

/** Calls a server action. A network failure comes back as an error like any other. */
export async function call<Value>(action: Action<Value>, input: object): Promise<ActionResult<Value>> {
  try {
    return await action(input);
  } catch {
    return {
      error: {
        code: 'UNAVAILABLE',
        message: 'The server did not answer. Check your connection, or reload the page.',
      },
    };
  }
}
