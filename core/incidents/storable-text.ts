import { findByPlaintext } from '../keys/find-by-plaintext';
import { maskKeys } from '../keys/key-format';
import type { Context } from '../operations/operation';
import { candidatesInPaste, withoutKeys } from './key-candidates';

/** People paste the key into their account of its leak. An imported key is only known by looking it up. */
export async function storableText(context: Context<unknown>, typed: string): Promise<string> {
  const text = maskKeys(typed);
  return withoutKeys(text, (await findByPlaintext(context, candidatesInPaste(text))).keys());
}
