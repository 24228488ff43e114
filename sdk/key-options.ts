import { KeywardError } from './errors';
import { DEFAULT_KEY_SOURCES, type KeySource, parseKeySource } from './key-sources';

/** A mistake is thrown when the guard is made, because it would otherwise look like a missing key on every request. */
export function readKeySources(option: readonly string[] = DEFAULT_KEY_SOURCES): KeySource[] {
  const texts: readonly unknown[] = Array.isArray(option) ? option : [];
  const sources = texts.flatMap((text) => (typeof text === 'string' && parseKeySource(text.trim())) || []);
  if (sources.length > 0 && sources.length === texts.length) return sources;
  throw new KeywardError(
    'INVALID_OPTIONS',
    'keySources: Expected a list of "bearer", "basic", "websocket", "header:NAME" or "query:NAME".',
  );
}
