import { fieldError, KeywardError } from '@/core/base/errors';
import { isObject } from '@/core/base/input/is-object';

/** An object of an OpenAPI document, about whose contents nothing is known yet. */
export type JsonObject = Record<string, unknown>;

export const MAX_DOCUMENT_MIB = 16;
export const MAX_DOCUMENT_BYTES = MAX_DOCUMENT_MIB * 1024 * 1024;
export const MAX_DEPTH = 100;
export const MAX_VALUES = 1_000_000;

/** For the optional parts of a document, which count as empty if they are missing or malformed. */
export function asObject(value: unknown): JsonObject {
  return isObject(value) ? value : {};
}

export function badDocument(message: string): KeywardError {
  return fieldError('VALIDATION_ERROR', 'file', message);
}

export const DOCUMENT_TOO_LARGE = `The document is larger than the limit of ${MAX_DOCUMENT_MIB} MiB.`;

export function documentTooLarge(): KeywardError {
  return new KeywardError('PAYLOAD_TOO_LARGE', DOCUMENT_TOO_LARGE);
}

/** Cuts the document's own text to a length that suits a message or a label. */
export function shortened(text: string, max = 200): string {
  const line = text
    .slice(0, max)
    .replace(/[\s\p{Cc}]+/gu, ' ')
    .trim()
    .toWellFormed();
  return text.length > max ? `${line}…` : line;
}
