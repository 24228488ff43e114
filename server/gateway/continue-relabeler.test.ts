import fc from 'fast-check';
import { expect, test } from 'vitest';
import { ContinueRelabeler } from './continue-relabeler';

const CONTINUE = 'HTTP/1.1 100 Continue\r\n\r\n';
const interim = fc.constantFrom(
  CONTINUE,
  'HTTP/1.1 100 \r\nA: 100\r\n\r\n',
  'HTTP/1.1 103 Hints\r\nB: 1\r\n\r\n',
);
const final = fc.constantFrom('HTTP/1.1 200 OK\r\n\r\n', 'HTTP/1.1 101 Switching Protocols\r\n\r\n');

test('every 100 before the final response is relabeled, and nothing after it, however the bytes are split', () => {
  const responses = fc.array(fc.tuple(fc.array(interim), final), { minLength: 1 });
  fc.assert(
    fc.property(responses, fc.integer({ min: 1, max: 60 }), (responses, size) => {
      const relabeler = new ContinueRelabeler();
      for (const [before, head] of responses) {
        const bytes = Buffer.from(before.join('') + head + CONTINUE);
        relabeler.expectResponse();
        for (let at = 0; at < bytes.length; at += size) relabeler.scan(bytes.subarray(at, at + size));
        expect(String(bytes)).toBe(before.join('').replaceAll('1.1 100', '1.1 109') + head + CONTINUE);
      }
    }),
  );
});
