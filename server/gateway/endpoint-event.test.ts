import fc from 'fast-check';
import { expect, test } from 'vitest';
import { EndpointEvent } from './endpoint-event';

const splits = fc.array(fc.integer({ min: 1, max: 20 }));

/** What is sent on for each chunk of `stream`, when it arrives in chunks of `sizes` and then the rest. */
function passed(stream, sizes) {
  const event = new EndpointEvent((url) => `/tools${url}`);
  let at = 0;
  return [...sizes, Infinity].map((size) => {
    const chunk = Buffer.from(stream).subarray(at, (at += size));
    return { chunk, sent: event.isOver ? chunk : event.pass(chunk) };
  });
}

test.each([
  'event: endpoint\ndata: /messages?id=1\n\n',
  'event: endpoint\r\ndata: /messages?id=1\r\n\r\ndata: /messages é\r\n\r\n',
  'event: endpoint\rdata: /messages\r\r',
  '\ufeffevent: endpoint\ndata: /messages\n\n',
  ': ping\n\nretry: 5\n\nid:1\nevent:endpoint\ndata:/messages\n\nevent: endpoint\ndata: /messages\n\n',
])('only the first URL of %j is changed, however the stream is split', (stream) => {
  fc.assert(
    fc.property(splits, (sizes) => {
      const sent = Buffer.concat(passed(stream, sizes).map(({ sent }) => sent));
      expect(String(sent)).toBe(stream.replace('/messages', '/tools/messages'));
    }),
  );
});

test.each([
  'data: /é\n\nevent: endpoint\ndata: /a\n\n',
  'event: endpoints\ndata: /a\n\n',
  ': ping\n\ndata: unfinis',
])('each chunk of %j is sent on at once, unchanged', (stream) => {
  fc.assert(
    fc.property(splits, (sizes) => {
      for (const { chunk, sent } of passed(stream, sizes)) expect(sent).toEqual(chunk);
    }),
  );
});

test('an event that names itself last is rewritten if it comes in one piece', () => {
  expect(String(passed('data: /a\nevent: endpoint\n\n', [])[0].sent)).toBe(
    'data: /tools/a\nevent: endpoint\n\n',
  );
});

test.each(['event: endpoint\ndata: {"url":"/a"}\n\n', `event: endpoint\ndata: /${'a'.repeat(9000)}`])(
  'an event that holds no URL, or never ends, is sent on unchanged (%#)',
  (stream) => {
    expect(
      passed(stream, [20])
        .map(({ sent }) => sent)
        .join(''),
    ).toBe(stream);
  },
);
