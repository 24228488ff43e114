import { parseExactJson } from '@/core/base/input/exact-json';
import { isObject } from '@/core/base/input/is-object';

/** The parser's own error is dropped, because it quotes the text. */
export function parseObject(text: string): Record<string, unknown> | undefined {
  try {
    const value = parseExactJson(text);
    return isObject(value) ? value : undefined;
  } catch {
    return undefined;
  }
}
