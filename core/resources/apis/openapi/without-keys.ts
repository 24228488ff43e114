import { batchesOf } from '@/core/base/database/batches';
import { isObject } from '@/core/base/input/is-object';
import { counted } from '@/core/base/input/words';
import { candidatesInPaste } from '@/core/base/keys/key-candidates';
import { containsKey, maskKeys } from '@/core/base/keys/key-format';
import { findByPlaintext } from '@/core/checking/verification/find-by-plaintext';
import { textsWithKeys } from '@/core/operations/keys-in-text';
import type { Context } from '@/core/operations/operation';
import { badDocument, type JsonObject, shortened } from './document';

interface Text {
  text: string;
  /** The names that lead to it. */
  place: () => string;
  isName: boolean;
}

/**
 * Refuses a document that has one of this instance's keys in it. Other text is also refused for anything in Keyward's
 * key format, but a document about a protected API has made-up keys as examples, so those are only cut short.
 */
export async function withoutKeys(
  context: Context<unknown>,
  document: JsonObject,
): Promise<{ document: JsonObject; warnings: string[] }> {
  const texts = new Set<string>();
  findText(document, ({ text }) => void texts.add(text));
  const suspects: string[] = [];
  // In batches, so that other requests are answered in between.
  for (const batch of batchesOf([...texts]))
    suspects.push(...(await textsWithKeys(context, batch, { secretsOnly: true })));
  if (suspects.length === 0) return { document, warnings: [] };

  const lookalikes = suspects.filter(containsKey);
  const search = { tenantId: null, maxSlowChecks: 0, skipRevoked: true };
  const keys = await findByPlaintext(context, lookalikes.flatMap(candidatesInPaste), search);
  const unmaskable = await textsWithKeys(context, lookalikes.map(maskKeys), { secretsOnly: true });
  const examples = new Set(
    lookalikes.filter(
      (text) => !unmaskable.has(maskKeys(text)) && !candidatesInPaste(text).some((it) => keys.has(it)),
    ),
  );
  const flagged = new Set(suspects);
  const place = findText(document, ({ text, isName, place }) =>
    flagged.has(text) && (isName || !examples.has(text)) ? place() : undefined,
  );
  if (place !== undefined)
    throw badDocument(`The document contains an API key, which must not be stored. Remove it from ${place}.`);

  const masked = JSON.stringify(document, (_, value: unknown) =>
    typeof value === 'string' && examples.has(value) ? maskKeys(value) : value,
  );
  return {
    document: JSON.parse(masked) as JsonObject,
    warnings: [
      `What looks like an API key in ${counted(examples.size, 'example value')} is cut short in the stored document.`,
    ],
  };
}

/** Passes each string and property name to `look`, until that returns something. */
function findText(
  value: unknown,
  look: (found: Text) => string | undefined,
  names: string[] = [],
): string | undefined {
  const place = (): string => shortened(names.join('.'), 300) || 'the top level';
  if (typeof value === 'string') return look({ text: value, place, isName: false });
  if (typeof value !== 'object' || value === null) return undefined;
  for (const [name, inner] of Object.entries(value)) {
    const found =
      (isObject(value) ? look({ text: name, place, isName: true }) : undefined) ??
      findText(inner, look, [...names, name]);
    if (found !== undefined) return found;
  }
  return undefined;
}
