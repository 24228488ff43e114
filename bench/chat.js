// A made-up streamed chat completion in OpenAI's format.

const PROMPT_TOKENS = 1000;
/** Each is sent as one event, as OpenAI does. */
export const ANSWER_TOKENS = 300;
export const TOTAL_TOKENS = PROMPT_TOKENS + ANSWER_TOKENS;

export const LAST_EVENT = 'data: [DONE]';

const WORDS = 'The order was sent on Monday and should arrive within three working days.'.split(' ');

/** @param {number} nth */
const wordAt = (nth) => ` ${WORDS[nth % WORDS.length]}`;

/** It leaves out `include_usage`, as the official clients do by default, so a meter has to ask for the usage and hide it. */
const REQUEST_BODY = JSON.stringify({
  model: 'sample-model',
  stream: true,
  messages: [
    { role: 'user', content: Array.from({ length: PROMPT_TOKENS }, (_, nth) => wordAt(nth)).join('') },
  ],
});

/**
 * @param {string} mountPath
 * @param {string} key
 * @returns {import('./contenders.js').Call}
 */
export function chatCall(mountPath, key) {
  return {
    method: 'POST',
    path: `${mountPath}/v1/chat/completions`,
    headers: { Authorization: `Bearer ${key}`, 'Content-Type': 'application/json' },
    body: REQUEST_BODY,
  };
}

/** @param {boolean} withUsage */
export function chatEvents(withUsage) {
  const common = {
    id: 'chatcmpl-0123456789abcdefghijklmnopqrs',
    object: 'chat.completion.chunk',
    created: 1_900_000_000,
    model: 'sample-model',
    service_tier: 'default',
    system_fingerprint: 'fp_0123456789',
  };
  /**
   * @param {object} delta
   * @param {string | null} finish_reason
   */
  const chunk = (delta, finish_reason = null) => ({
    ...common,
    choices: [{ index: 0, delta, logprobs: null, finish_reason }],
    ...(withUsage && { usage: null }),
  });
  const usage = {
    prompt_tokens: PROMPT_TOKENS,
    completion_tokens: ANSWER_TOKENS,
    total_tokens: TOTAL_TOKENS,
  };
  const chunks = [
    chunk({ role: 'assistant', content: '' }),
    ...Array.from({ length: ANSWER_TOKENS }, (_, nth) => chunk({ content: wordAt(nth) })),
    chunk({}, 'stop'),
    ...(withUsage ? [{ ...common, choices: [], usage }] : []),
  ];
  return [...chunks.map((each) => `data: ${JSON.stringify(each)}`), LAST_EVENT].map((line) => `${line}\n\n`);
}

/**
 * Creates an API for the upstream, and returns its mount path.
 *
 * @param {import('./keyward.js').Keyward} keyward
 * @param {string} upstream_url
 * @param {'requests' | 'tokens'} meter
 */
export async function createChatApi({ api }, upstream_url, meter) {
  const slug = `chat-${meter}`;
  await api('/apis', { slug, upstream_url, meter, ...(meter === 'tokens' && { reserve: 500 }) });
  return `/${slug}`;
}
