import iconv from 'iconv-lite';
import { describe, expect, test } from 'vitest';
import { fileOf } from '@/test/support/imports';
import { MAX_DOCUMENT_BYTES } from './document';
import { parseDocument } from './parse-document';
import { readText } from './read-text';

const YAML = 'openapi: 3.1.0\r\ninfo:\r\n  title: Café 注文\r\n  version: 2031-01-02\r\n';
const PARSED = { openapi: '3.1.0', info: { title: 'Café 注文', version: '2031-01-02' } };
const nested = (depth) => `${'['.repeat(depth)}${']'.repeat(depth)}`;

describe('reading', () => {
  test.each(['utf-8', 'utf-16le', 'utf-16be', 'utf-32le'])(
    '%s, with and without a byte-order mark',
    async (encoding) => {
      for (const text of [YAML, JSON.stringify(PARSED)])
        for (const addBOM of [true, false])
          expect(parseDocument(await readText(fileOf(iconv.encode(text, encoding, { addBOM }), 3)))).toEqual(
            PARSED,
          );
    },
  );

  test('another encoding is refused', async () => {
    await expect(readText(fileOf(iconv.encode(YAML, 'latin1')))).rejects.toThrow('saved as UTF-8');
  });

  test('an upload that never ends is refused at the size limit', async () => {
    let sent = 0;
    async function* endless() {
      for (;;) yield Buffer.alloc(2 ** 20, ++sent);
    }
    await expect(readText(endless)).rejects.toMatchObject({ code: 'PAYLOAD_TOO_LARGE' });
    expect(sent).toBe(MAX_DOCUMENT_BYTES / 2 ** 20 + 1);
  });
});

describe('parsing', () => {
  test('takes aliases, merges, an unquoted version and a trailing comma', () => {
    expect(parseDocument('openapi: 3.0\na: &a {x: 1}\nb: {<<: *a, y: 2}').b).toEqual({ x: 1, y: 2 });
    expect(parseDocument('{"openapi": "3.0.3",}')).toEqual({ openapi: '3.0.3' });
  });

  test('takes 100 levels and no more', () => {
    for (const around of [(it) => `{"openapi": "3.1.0", "a": ${it}}`, (it) => `openapi: 3.1.0\na: ${it}`]) {
      expect(parseDocument(around(nested(99))).a).toHaveLength(1);
      for (const depth of [100, 50_000])
        expect(() => parseDocument(around(nested(depth)))).toThrow('100 levels');
    }
  });

  test('brackets and escaped quotes in JSON text are not nesting', () => {
    const document = { openapi: '3.1.0', a: '\\', b: `"${'['.repeat(200)}` };
    expect(parseDocument(JSON.stringify(document))).toEqual(document);
  });

  const doubling = (seed, levels) =>
    `openapi: 3.1.0\na0: &a0 ${seed}\n${Array.from({ length: levels }, (_, at) => `a${at + 1}: &a${at + 1} [*a${at}, *a${at}]`).join('\n')}`;

  test.each([
    [' \n', 'is empty'],
    ['swagger: "2.0"', 'Swagger 2'],
    ['openapi: 4.0.0', 'Only OpenAPI 3'],
    ['openapi: {toString: 3}', 'Only OpenAPI 3'],
    ['./openapi.yaml', 'no "openapi" field'],
    ['{"document": {"openapi": "3.1.0"}}', 'no "openapi" field'],
    ['{"openapi": "3.1.0",\n"a": "b" "c"}', 'not valid JSON at line 2'],
    ['openapi: 3.1.0\na: 1\na: 2', 'not valid YAML at line 3: duplicated'],
    ['openapi: 3.1.0\n---\nopenapi: 3.1.0', 'single document'],
    ['openapi: 3.1.0\na: !!js/function "f"', 'unknown tag'],
    ['openapi: 3.1.0\na: &a {b: *a}', 'alias contains itself'],
    [doubling('1', 60), '1,000,000 values'],
    [doubling('x'.repeat(10_000), 12), 'aliases written out'],
  ])('refuses case %#', (text, message) => {
    expect(() => parseDocument(text)).toThrow(message);
  });

  test('does not quote the lines around a mistake', () => {
    expect(() => parseDocument('openapi: 3.1.0\ntoken: hunter2\n  a: 1')).toThrow(/^(?!.*hunter2).*line 3/s);
  });
});
