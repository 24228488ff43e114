import { isMissingReference, isOutage } from './database/failures';
import { isKeywardError, KeywardError } from './errors';
import type { Logger } from './runtime';

/** What the caller may be told of a failure. Anything unforeseen is logged, and its text stays inside. */
export function publicError(error: unknown, log: Logger): KeywardError {
  if (isKeywardError(error)) return error;
  if (isMissingReference(error)) {
    return new KeywardError(
      'CONFLICT',
      'Someone else changed a related record at the same moment. Try again.',
    );
  }
  if (isOutage(error)) {
    log.warn({ err: error }, 'the database is unavailable');
    return unavailable();
  }
  log.error({ err: error }, 'unexpected error');
  return new KeywardError('INTERNAL_ERROR', 'Something went wrong. The server’s log has the cause.');
}

export function unavailable(): KeywardError {
  return new KeywardError('UNAVAILABLE', 'Keyward cannot reach its database. Try again shortly.', {
    retryAfterSeconds: 1,
  });
}
