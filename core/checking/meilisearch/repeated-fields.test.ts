import fc from 'fast-check';
import { expect, test } from 'vitest';
import { withoutRepeatedFields } from './repeated-fields';

const rewritten = (json) => withoutRepeatedFields(json, JSON.parse(json));

test('JSON that repeats no field is left alone, and a repeated field is found at any depth', () => {
  fc.assert(
    fc.property(fc.json(), fc.string({ unit: fc.constantFrom('"', '\\', ':', 'a', '1') }), (json, text) => {
      const name = JSON.stringify(text);
      expect(rewritten(`[{${name}: ${json}}]`)).toBeNull();
      expect(rewritten(`[{${name}: 1, ${name}: ${json}}]`)).toBe(`[{${name}:${json}}]`);
    }),
  );
});

test('a rewrite keeps the digits of long numbers, and of strings that look like them', () => {
  expect(rewritten('{"a": 1, "\\u0061": [-9223372036854775807, "9223372036854775807"]}')).toBe(
    '{"a":[-9223372036854775807,"9223372036854775807"]}',
  );
});
