import { json } from 'node:stream/consumers';
import { createGzip, constants } from 'node:zlib';
import { startUpstream } from './upstream';

export const WORDS = ['Hello', ' wörld', '!'];

/**
 * Answers as OpenAI's and Anthropic's APIs do. A request's model says how many tokens it costs, as in "tokens-17", or else it costs 120. With
 * "held" in its model, a response stops after its first chunk until `release` is called, and with "gzip" it is compressed
 * even if the request did not allow that.
 */
export async function startLlm() {
  const held = [];
  const bodies = [];
  const upstream = await startUpstream(async (request, response) => {
    if (request.method === 'GET')
      return response.setHeader('content-type', 'application/json').end('{"data":[]}');
    const body = await json(request);
    bodies.push(body);
    const answer = ANSWERS[request.url.replace('/v1/', '')];
    if (body.stream_options && (!body.stream || !request.url.endsWith('/completions')))
      return response.writeHead(400).end('{"error":{"message":"stream_options is not allowed here"}}');
    const { whole, events } = answer(Number(/\d+/.exec(body.model) ?? 120), body);
    const pause = () => body.model.includes('held') && new Promise((resolve) => held.push(resolve));
    let out = response.setHeader('content-type', body.stream ? 'text/event-stream' : 'application/json');
    if (`${request.headers['accept-encoding']} ${body.model}`.includes('gzip'))
      (out = createGzip({ flush: constants.Z_SYNC_FLUSH })).pipe(
        response.setHeader('content-encoding', 'gzip'),
      );
    if (!body.stream) return (await pause(), out.end(JSON.stringify(whole)));
    for (const [at, event] of events.entries()) {
      out.write(
        `${event.type ? `event: ${event.type}\n` : ''}data: ${event === 'DONE' ? '[DONE]' : JSON.stringify(event)}\n\n`,
      );
      if (at === 0) await pause();
      if (response.destroyed) return;
    }
    out.end();
  });
  return { ...upstream, bodies, held, release: () => held.splice(0).forEach((resume) => resume()) };
}

const ANSWERS = {
  'chat/completions'(tokens, { stream_options }) {
    const usage = { prompt_tokens: 5, completion_tokens: tokens - 5, total_tokens: tokens };
    const asked = stream_options?.include_usage;
    const chunk = (content) => ({
      choices: [{ index: 0, delta: { role: 'assistant', content } }],
      ...(asked && { usage: null }),
    });
    return {
      whole: { choices: [{ index: 0, message: { role: 'assistant', content: WORDS.join('') } }], usage },
      events: [...WORDS.map(chunk), ...(asked ? [{ choices: [], usage }] : []), 'DONE'],
    };
  },

  embeddings: (tokens) => ({
    whole: {
      data: [{ index: 0, embedding: Array(200_000).fill(-0.012345) }],
      usage: { prompt_tokens: tokens, total_tokens: tokens },
    },
  }),

  responses(tokens) {
    const usage = {
      input_tokens: 5,
      input_tokens_details: { cached_tokens: 4 },
      output_tokens: tokens - 5,
      total_tokens: tokens,
    };
    const output = [{ type: 'message', content: [{ type: 'output_text', text: WORDS.join('') }] }];
    const whole = { object: 'response', output, usage };
    return {
      whole,
      events: [
        { type: 'response.created', response: { output: [], usage: null } },
        ...WORDS.map((delta) => ({ type: 'response.output_text.delta', delta })),
        { type: 'response.completed', response: whole },
      ],
    };
  },

  messages(tokens) {
    const input = { input_tokens: 2, cache_creation_input_tokens: 1, cache_read_input_tokens: 3 };
    const message = { type: 'message', role: 'assistant', content: [] };
    return {
      whole: {
        ...message,
        content: [{ type: 'text', text: WORDS.join('') }],
        usage: { ...input, output_tokens: tokens - 6 },
      },
      events: [
        { type: 'message_start', message: { ...message, usage: { ...input, output_tokens: 1 } } },
        { type: 'content_block_start', index: 0, content_block: { type: 'text', text: '' } },
        ...WORDS.map((text) => ({
          type: 'content_block_delta',
          index: 0,
          delta: { type: 'text_delta', text },
        })),
        { type: 'content_block_stop', index: 0 },
        { type: 'message_delta', delta: {}, usage: { output_tokens: 2 } },
        {
          type: 'message_delta',
          delta: { stop_reason: 'end_turn' },
          usage: { input_tokens: null, output_tokens: tokens - 6 },
        },
        { type: 'message_stop' },
      ],
    };
  },
};
