import { isObject } from '@/core/base/input/is-object';
import { badDocument, type JsonObject, shortened } from './document';

const MAX_CHAIN = 20;

/**
 * Follows an object's `$ref` within the document. Fields beside a `$ref` win over those that it leads to. One that
 * cannot be followed is refused, because leaving its operations out would leave them without their scopes.
 */
export function resolve(document: JsonObject, value: unknown, place: string): JsonObject {
  if (value === null || value === undefined) return {};
  if (!isObject(value)) throw badDocument(`${place} must be an object.`);
  let resolved = value;
  for (let steps = 0; resolved.$ref !== undefined; steps++) {
    const { $ref: reference, ...siblings } = resolved;
    if (typeof reference !== 'string' || !reference.startsWith('#'))
      throw badDocument(
        `${place} has a $ref to another file or URL, which Keyward does not fetch. Bundle the document into one file first.`,
      );
    if (steps === MAX_CHAIN)
      throw badDocument(`${place} has a circular $ref, or a chain of more than ${MAX_CHAIN}.`);
    const target = pointedAt(document, reference);
    if (!isObject(target))
      throw badDocument(`${place} has a $ref to "${shortened(reference)}", which is not in the document.`);
    resolved = { ...target, ...siblings };
  }
  return resolved;
}

/** Reads a JSON pointer such as `#/paths/~1orders~1%7Bid%7D`. */
export function pointedAt(document: JsonObject, reference: string): unknown {
  let value: unknown = document;
  for (const step of reference.split('/').slice(1)) {
    const name = decoded(step).replaceAll('~1', '/').replaceAll('~0', '~');
    if (typeof value !== 'object' || value === null || !Object.hasOwn(value, name)) return undefined;
    value = (value as JsonObject)[name];
  }
  return value;
}

function decoded(step: string): string {
  try {
    return decodeURIComponent(step);
  } catch {
    return step;
  }
}
