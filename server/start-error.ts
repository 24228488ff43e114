/** Keyward cannot start, for a reason that the person at the terminal can mend. It is shown as one line. */
export class StartError extends Error {
  override readonly name = 'StartError';
}

export function errorCode(error: unknown): string | undefined {
  return (error as NodeJS.ErrnoException | null)?.code;
}

export function messageOf(error: unknown): string {
  // A connection to a name with several addresses fails with one error for each, and no message of its own.
  if (error instanceof AggregateError) return messageOf(error.errors[0]);
  return error instanceof Error ? error.message : String(error);
}
