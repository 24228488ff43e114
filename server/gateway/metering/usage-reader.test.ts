import fc from 'fast-check';
import { expect, test } from 'vitest';
import { MAX_EVENT_CHARACTERS } from './event-usage';
import { UsageReader } from './usage-reader';

const cuts = fc.array(fc.integer({ min: 1, max: 40 }), { minLength: 1 });

function read(text, { type = 'text/event-stream', hides = false, sizes = [Infinity] } = {}) {
  const reader = new UsageReader(type, hides);
  const bytes = Buffer.from(text);
  const passed = [];
  for (let at = 0, turn = 0; at < bytes.length; at += sizes[turn++ % sizes.length])
    passed.push(reader.read(bytes.subarray(at, at + sizes[turn % sizes.length])));
  passed.push(reader.end());
  return { tokens: reader.tokens, passed: Buffer.concat(passed).toString(), hasLostData: reader.hasLostData };
}

const events = (...list) => list.map((event) => `data: ${JSON.stringify(event)}\n\n`).join('');

test('in JSON only the top-level usage counts, however the body is cut and whatever else it has', () => {
  const other = fc.dictionary(
    fc.constantFrom('data', 'usage ', '"usage"', 'é\\'),
    fc.oneof(
      fc.jsonValue({ stringUnit: 'binary' }),
      fc.constant({ usage: { total_tokens: 1 } }),
      fc.constant('\\","usage":{}'),
    ),
  );
  fc.assert(
    fc.property(other, other, fc.nat(), fc.nat(2), cuts, (before, after, total_tokens, indent, sizes) => {
      const text = JSON.stringify({ ...before, usage: { total_tokens }, ...after }, null, indent);
      expect(read(text, { type: 'application/json', sizes })).toMatchObject({
        tokens: Math.min(total_tokens, 1e9),
        passed: text,
      });
    }),
    { seed: 18, numRuns: 300 },
  );
});

test('a stream is passed on unchanged, or without the chunk that has only usage', () => {
  fc.assert(
    fc.property(
      fc.array(fc.string({ unit: 'grapheme' })),
      fc.constantFrom('\n', '\r\n'),
      cuts,
      (words, newline, sizes) => {
        const chunks = events(
          ...[...words, '"usage":{'].map((content) => ({ choices: [{ delta: { content } }], usage: null })),
        );
        const whole = `: ping\n\n${chunks}${events({ choices: [], usage: { total_tokens: 42 } })}data: [DONE]\n\n`;
        const text = whole.replaceAll('\n', newline);
        expect(read(text, { sizes })).toMatchObject({ tokens: 42, passed: text });
        expect(read(text, { sizes, hides: true })).toMatchObject({
          tokens: 42,
          passed: `: ping\n\n${chunks}data: [DONE]\n\n`,
        });
      },
    ),
    { seed: 18 },
  );
});

test('usage that comes with a choice is counted, and the chunk is kept', () => {
  const text = events({ choices: [{ delta: {} }], usage: { prompt_tokens: 3, completion_tokens: 4 } });
  expect(read(text, { hides: true })).toMatchObject({ tokens: 7, passed: text });
});

test('running totals replace earlier ones, and a null replaces nothing', () => {
  const text = events(
    {
      message: {
        usage: {
          input_tokens: 10,
          cache_read_input_tokens: 100,
          cache_creation_input_tokens: 1000,
          output_tokens: 1,
        },
      },
    },
    { usage: { output_tokens: 5 } },
    { usage: { input_tokens: 12, cache_read_input_tokens: null, output_tokens: 9 } },
  );
  expect([read(text).tokens, read(text.trimEnd()).tokens, read(text, { type: 'text/plain' }).tokens]).toEqual(
    [1121, 1121, 1121],
  );
});

test('the tokens of a compaction are additional, and those of other iterations are not', () => {
  const iterations = ['compaction', 'message'].map((type) => ({
    type,
    input_tokens: 100,
    output_tokens: 20,
  }));
  expect(
    read(JSON.stringify({ usage: { input_tokens: 100, output_tokens: 20, iterations } }), { type: '' })
      .tokens,
  ).toBe(240);
});

test.each([
  '',
  '[{"usage":{"total_tokens":5}}]',
  '{"usage":null}',
  '{"usage":{"total_tokens":-5}}',
  '{"usage":{"total_tokens":"5"}}',
  '<html>',
])('%j names no cost', (text) => expect(read(text, { type: 'application/json' }).tokens).toBeUndefined());

test('an event that is too large is skipped, and the usage after it still counts', () => {
  const text = `data: ${'x'.repeat(MAX_EVENT_CHARACTERS + 2 ** 21)}\n\n${events({ usage: { total_tokens: 5 } })}`;
  const sizes = [2 ** 20];
  expect(read(text, { sizes })).toMatchObject({ tokens: 5, hasLostData: false });
  expect(read(text, { sizes, hides: true }).hasLostData).toBe(true);
});
