import { randomUUID } from 'node:crypto';

/** These run only on valid JSON, where every string ends, and every colon outside a string follows a field's name. */
const STRING = /"[^"\\]*(?:\\.[^"\\]*)*"/g;
const STRING_OR_LONG_NUMBER = new RegExp(`${STRING.source}|-?\\d[\\d.e+-]{15,}`, 'gi');

/**
 * Parsers may disagree on which value a repeated field has. Returns null if `json` repeats no field, and otherwise
 * the JSON with only the last value of each, as in `parsed`. Long numbers keep all of their digits.
 */
export function withoutRepeatedFields(json: string, parsed: unknown): string | null {
  const colons = json.replace(STRING, '').replace(/[^:]+/g, '').length;
  if (colons === countFields(parsed)) return null;
  const mark = randomUUID();
  const quoted = json.replace(STRING_OR_LONG_NUMBER, (it) => (it.startsWith('"') ? it : `"${mark}${it}"`));
  return JSON.stringify(JSON.parse(quoted)).replace(new RegExp(`"${mark}([^"]+)"`, 'g'), '$1');
}

function countFields(value: unknown): number {
  if (typeof value !== 'object' || value === null) return 0;
  const values: unknown[] = Array.isArray(value) ? value : Object.values(value);
  return values.reduce<number>((sum, it) => sum + countFields(it), values === value ? 0 : values.length);
}
