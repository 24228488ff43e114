import fc from 'fast-check';
import { expect, test } from 'vitest';
import { UsageOptionEditor } from './usage-request';

const OPTION = '"stream_options":{"include_usage":true}';

function edit(body, size = Infinity) {
  const editor = new UsageOptionEditor();
  const bytes = Buffer.from(body);
  for (let at = 0; at < bytes.length; at += size) editor.write(bytes.subarray(at, at + size));
  const result = editor.end();
  return result && [result.body.toString(), result.hidesUsage];
}

test.each([
  [
    '{"stream":true,"seed":9223372036854775807}',
    `{"stream":true,${OPTION},"seed":9223372036854775807}`,
    true,
  ],
  ['\ufeff { "stream" : 1 }\n', `\ufeff { "stream" : 1 ,${OPTION}}\n`, true],
  ['{"stream":"true","stream_options":null}', `{"stream":"true",${OPTION}}`, true],
  ['{"str\\u0065am":true,"stream":false}', `{"str\\u0065am":true,${OPTION},"stream":false}`, true],
  ['{"ſtream":true,"STREAM_OPTIONS":{"Include_Usage":false}}', `{"ſtream":true,${OPTION}}`, true],
  [
    `{"stream_options":{"include_usage":false},"stream":true,${OPTION}}`,
    `{${OPTION},"stream":true,${OPTION}}`,
    false,
  ],
  [
    '{"stream":true,"stream_options":{"a":1}}',
    '{"stream":true,"stream_options":{"a":1,"include_usage":true}}',
    true,
  ],
])('%s is made to ask for usage', (body, edited, hidesUsage) => {
  expect([edit(body), edit(body, 1)]).toEqual([
    [edited, hidesUsage],
    [edited, hidesUsage],
  ]);
});

test.each([
  '{}',
  '{"stream":false}',
  '{"stream":null,"messages":[{"stream":true}],"text":"\\"stream\\":true"}',
])('%s is left as it is', (body) => expect(edit(body)).toEqual([body, false]));

test.each([
  '',
  'stream=true',
  '{"stream":true',
  '{"stream":false}{"stream":true}',
  '{/* " */"stream":true/* " */}',
  "{'stream':true}",
  '{stream:true}',
  `{${' '.repeat(70_000)}"stream":true}`,
  Buffer.from('{"stream":true}', 'utf16le'),
])('a body that some server might read otherwise is refused (%#)', (body) => {
  expect(edit(body)).toBeUndefined();
});

test('a body that comes a byte at a time is not kept as that many chunks', () => {
  const editor = new UsageOptionEditor();
  const body = Buffer.from('{"text":"Hello"}');
  // Only a copy survives the reuse of this chunk.
  const chunk = Buffer.alloc(1);
  for (const byte of body) editor.write(chunk.fill(byte));
  expect(editor.end().body).toEqual(body);
});

test('nothing else in a request changes', () => {
  const request = fc.dictionary(
    fc.oneof(fc.string(), fc.constant('stream_options')),
    fc.jsonValue({ stringUnit: 'binary' }),
  );
  fc.assert(
    fc.property(request, fc.integer({ min: 1, max: 50 }), fc.nat(2), (fields, size, indent) => {
      const text = JSON.stringify({ ...fields, stream: true }, null, indent);
      const stream_options = expect.objectContaining({ include_usage: true });
      expect(JSON.parse(edit(text, size)[0])).toEqual({ ...JSON.parse(text), stream_options });
    }),
    { seed: 18, numRuns: 300 },
  );
});
