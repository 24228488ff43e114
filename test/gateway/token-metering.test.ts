import Anthropic from '@anthropic-ai/sdk';
import OpenAI from 'openai';
import { describe, expect, test } from 'vitest';
import { tally, times } from '../support/basics';
import { startLlm, WORDS } from '../support/llm-upstream';
import { mount, refusalOf } from '../support/upstream';
import { customerOf } from './customers';
import { gatewayServer } from './shared-server';

const { server } = await gatewayServer();
const llm = await startLlm();
const api = await mount(server, llm, {
  meter: 'tokens',
  reserve: 50,
  routes: [{ path: '/v1/models', cost: 0 }],
});
const messages = [{ role: 'user', content: 'Hello' }];

async function customer(credits = 1000) {
  const found = await customerOf(server, { credits });
  const settings = { apiKey: found.key.plaintext_key, maxRetries: 0 };
  const baseURL = `http://127.0.0.1:${server.gatewayPort}${api.mount_path}`;
  return {
    ...found,
    openai: new OpenAI({ ...settings, baseURL: `${baseURL}/v1` }),
    anthropic: new Anthropic({ ...settings, baseURL }),
  };
}

async function textOf(stream, part) {
  let text = '';
  for await (const event of await stream) text += part(event) ?? '';
  return text;
}

const STREAMS = {
  chat: ({ openai }, model, more?) =>
    openai.chat.completions.create({ model, messages, stream: true, ...more }),
  responses: ({ openai }, model) => openai.responses.create({ model, input: 'Hello', stream: true }),
  messages: ({ anthropic }, model) =>
    anthropic.messages.create({ model, messages, max_tokens: 9, stream: true }),
};

const CALLS = {
  'a chat completion': async ({ openai }, model) =>
    (await openai.chat.completions.create({ model, messages })).choices[0].message.content,
  // A client that did not ask for usage expects a choice in every chunk.
  'a chat stream': (clients, model) =>
    textOf(STREAMS.chat(clients, model), ({ choices }) => choices[0].delta.content),
  'a chat stream that declines usage': (clients, model) =>
    textOf(
      STREAMS.chat(clients, model, { stream_options: { include_usage: false } }),
      ({ choices }) => choices[0].delta.content,
    ),
  'a response': async ({ openai }, model) =>
    (await openai.responses.create({ model, input: 'Hello' })).output_text,
  'a response stream': (clients, model) => textOf(STREAMS.responses(clients, model), ({ delta }) => delta),
  'a message': async ({ anthropic }, model) =>
    (await anthropic.messages.create({ model, messages, max_tokens: 9 })).content[0].text,
  'a message stream': ({ anthropic }, model) =>
    anthropic.messages.stream({ model, messages, max_tokens: 9 }).finalText(),
};

describe('token metering', () => {
  test.each(Object.keys(CALLS))('%s is charged its tokens by the time that it ends', async (kind) => {
    const clients = await customer();
    // The official clients always ask for gzip, and the second call gets it whatever the gateway asks for.
    expect(await CALLS[kind](clients, 'tokens-120')).toBe(WORDS.join(''));
    expect(await clients.left()).toBe(880);
    expect(await CALLS[kind](clients, 'tokens-17-gzip')).toBe(WORDS.join(''));
    expect(await clients.left()).toBe(863);
  });

  test('a client that asks for usage gets it', async () => {
    const clients = await customer();
    const stream = STREAMS.chat(clients, 'tokens-70', { stream_options: { include_usage: true } });
    expect([await textOf(stream, ({ usage }) => usage?.total_tokens), await clients.left()]).toEqual([
      '70',
      930,
    ]);
  });

  test('usage is found after megabytes of embeddings, a free route is free, and the log has each cost', async () => {
    const { openai, left, log } = await customer();
    const { data } = await openai.embeddings.create({
      model: 'tokens-33',
      input: 'a',
      encoding_format: 'float',
    });
    await openai.models.list();
    expect([data[0].embedding.length, await left()]).toEqual([200_000, 967]);
    await expect.poll(log).toMatchObject([
      { path: '/v1/embeddings', status: 200, units: 33, duration_ms: expect.any(Number) },
      { path: '/v1/models', status: 200, units: 0 },
    ]);
  });

  test.each(
    Object.keys(STREAMS).flatMap((kind) => [
      [kind, ''],
      [kind, 'gzip'],
    ]),
  )(
    'the first chunk of %s %s arrives at once, and hanging up after it saves nothing',
    async (kind, encoding) => {
      const clients = await customer();
      const stream = await STREAMS[kind](clients, `tokens-300-held-${encoding}`);
      for await (const first of stream) if (first) break;
      expect(await clients.left()).toBe(950);
      llm.release();
      await expect.poll(clients.left).toBe(700);
    },
  );

  test('leaving before the response begins saves nothing, and nor does revoking the key', async () => {
    const { openai, user_id, key, left } = await customer();
    const leave = new AbortController();
    const call = openai.chat.completions
      .create({ model: 'tokens-200-held', messages }, { signal: leave.signal })
      .catch(() => 'left');
    await expect.poll(() => llm.held.length).toBe(1);
    leave.abort();
    expect([await call, await left()]).toEqual(['left', 950]);
    const stream = await STREAMS.chat({ openai }, 'tokens-300-held');
    await server.api(`DELETE /api-keys/${key.id}`);
    await expect(textOf(stream, () => '')).rejects.toThrow();
    llm.release();
    await expect.poll(async () => (await server.api(`GET /users/${user_id}`)).credits).toBe(500);
  });

  test('50 streams at once overspend by no more than their excess over their reservations', async () => {
    const clients = await customer(520);
    const streams = await times(50, () =>
      STREAMS.chat(clients, 'tokens-60-held').catch(({ status }) => status),
    );
    expect(tally(streams.map((stream) => (typeof stream === 'number' ? stream : 200)))).toEqual({
      200: 10,
      429: 40,
    });
    llm.release();
    await Promise.all(streams.filter((stream) => stream !== 429).map((stream) => textOf(stream, () => '')));
    expect(await clients.left()).toBe(520 - 10 * 60);
    await expect(STREAMS.chat(clients, 'tokens-60')).rejects.toMatchObject({ status: 429 });
  });

  test('a request that could hide its stream is refused, and costs nothing', async () => {
    const { key, left } = await customer();
    const send = async (body, headers?) =>
      refusalOf(await api.send('POST /v1/chat/completions', { key, body, headers }));
    const before = llm.requests.length;
    expect([
      await send(Buffer.from('{"stream":true}', 'utf16le')),
      await send('{}', { 'content-encoding': 'gzip' }),
      await send('{', { 'content-length': 2 ** 25 + 1 }),
    ]).toEqual(['400 bad_request', '400 bad_request', '413 payload_too_large']);
    await expect.poll(left).toBe(1000);
    expect(llm.requests.length).toBe(before);
  });
});
