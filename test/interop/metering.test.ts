import OpenAI from 'openai';
import { expect, test } from 'vitest';
import { customerOf } from '../gateway/customers';
import { tally, times } from '../support/basics';
import { startLlm } from '../support/llm-upstream';
import { startRedis } from '../support/redis';
import { mount } from '../support/upstream';
import { startNodesOn } from './support/redis-nodes';

const { nodes, main } = await startNodesOn((await startRedis()).url);
const llm = await startLlm();
const api = await mount(main, llm, { meter: 'tokens', reserve: 50 });

function streamOn(node, key, model) {
  const baseURL = `http://127.0.0.1:${node.gatewayPort}${api.mount_path}/v1`;
  const client = new OpenAI({ apiKey: key.plaintext_key, baseURL, maxRetries: 0 });
  return client.chat.completions.create({ model, messages: [], stream: true });
}

const ledgerBalance = async (user_id) => (await main.api(`GET /users/${user_id}`)).credits;

test('50 streams on three nodes, half of them abandoned, overspend only by their excess', async () => {
  const { key, user_id, left } = await customerOf(main, { credits: 520 });
  const attempts = await times(50, (at) =>
    streamOn(nodes[at % 3], key, 'tokens-60-held').catch(({ status }) => status),
  );
  const streams = attempts.filter((attempt) => typeof attempt !== 'number');
  expect(tally(attempts.map((attempt) => (streams.includes(attempt) ? 200 : attempt)))).toEqual({
    200: 10,
    429: 40,
  });

  for (const stream of streams.slice(5)) stream.controller.abort();
  await left();
  llm.release();
  for (const stream of streams.slice(0, 5))
    for await (const { choices } of stream) expect(choices).toHaveLength(1);
  await expect.poll(() => Promise.all([left(), ledgerBalance(user_id)])).toEqual([-80, -80]);
});

test('a node that is told to stop first reads the cost of a stream whose client has gone', async () => {
  const { key, user_id } = await customerOf(main, { credits: 1000 });
  const edge = nodes[2];
  (await streamOn(edge, key, 'tokens-300-held')).controller.abort();
  const stopped = edge.stop();
  await expect.poll(() => edge.seen.stdout).toContain('Waiting up to');
  llm.release();
  expect((await stopped).code).toBe(0);
  await expect.poll(() => ledgerBalance(user_id)).toBe(700);
});
