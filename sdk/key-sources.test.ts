import fc from 'fast-check';
import { expect, test } from 'vitest';
import { findKeyIn, parseKeySource, splitSubprotocols, withoutKeyParameters } from './key-sources';

const KEY = 'sk_live_0123456789abcdef0123456789';
const sourcesOf = (...names) => names.map(parseKeySource);
const basic = (text) => ({ authorization: `basic ${btoa(text)}` });
const find = (sources, headers, target = '/') =>
  findKeyIn(sourcesOf(...sources), (name) => headers[name], target)?.key;

test.each([
  ['bearer', { authorization: `BEARER  ${KEY}` }],
  ['Header: X-Goog-Api-Key', { 'x-goog-api-key': KEY }],
  ['basic', basic(`${KEY}:`)],
  ['header:Authorization', { authorization: `Api-Key ${KEY}` }],
  ['header:Authorization', { authorization: KEY }],
  ['basic', basic(KEY)],
  ['basic', basic(`${KEY}:x-oauth-basic`)],
  ['basic', basic(`:${KEY}`)],
  ['basic', basic(`someone.with.a.very.long.name@mail.example.com:${KEY}`)],
  [
    'websocket',
    { 'sec-websocket-protocol': `realtime, openai-insecure-api-key.${KEY}, openai-beta.realtime-v1` },
  ],
  ['websocket', { 'sec-websocket-protocol': `Bearer, ${KEY}` }],
  ['websocket', { 'sec-websocket-protocol': `graphql-transport-ws,access_token,${KEY}` }],
  ['websocket', { 'sec-websocket-protocol': `graphql-transport-ws, ${KEY}` }],
])('%s finds the key in %o', (source, headers) => {
  expect(find([source], headers)).toBe(KEY);
});

test('the first source that has a key wins, and other places are ignored', () => {
  const headers = { apikey: '', authorization: 'Bearer second', 'x-api-key': 'ignored' };
  expect(find(['header:apikey', 'query:key', 'bearer'], headers, '/?key=&Key=no&key=first')).toBe('first');
  expect(find(['header:apikey', 'query:key', 'bearer'], headers)).toBe('second');
  expect(
    find(['basic', 'websocket'], { authorization: 'Basic !', 'sec-websocket-protocol': 'v1.channel.k8s.io' }),
  ).toBeUndefined();
});

test('the subprotocols that carried the key are told from the others', () => {
  expect(splitSubprotocols(`chat, token, ${KEY}, mqtt`)).toEqual({
    key: KEY,
    label: 'token',
    others: ['chat', 'mqtt'],
  });
});

test('a key is found in any query, and removing it leaves the rest as it was', () => {
  const sources = sourcesOf('query:api_key');
  const others = fc.array(fc.constantFrom('a=1', 'b', '', 'c=%zz', 'api_key2=x', 'd=api_key%3D', 'e=a+b'));
  const name = fc.constantFrom('api_key', 'api%5Fkey');
  fc.assert(
    fc.property(others, others, name, fc.stringMatching(/^[!-~]{8,40}$/), (before, after, spelled, key) => {
      const target = `/p?${[...before, `${spelled}=${encodeURIComponent(key)}`, ...after].join('&')}`;
      expect(findKeyIn(sources, () => undefined, target).key).toBe(key);
      const rest = [...before, ...after];
      expect(withoutKeyParameters(sources, target)).toBe(rest.length > 0 ? `/p?${rest.join('&')}` : '/p');
    }),
    { seed: 18 },
  );
});
