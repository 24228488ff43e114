import { setTimeout as sleep } from 'node:timers/promises';
import { Agent } from 'undici';
import { ANSWER_TOKENS, chatCall, chatEvents, createChatApi, TOTAL_TOKENS } from './chat.js';
import { checkUsage } from './checks.js';
import { seedKeyward, startKeyward } from './keyward.js';
import { describeHardware } from './machine.js';
import { median, ratioText, table, whole } from './report.js';
import { startNodeServer } from './services.js';

const STREAMS = 1000;
/** Slower than a model writes, so that two cores keep up with all the streams. Each lasts about 20 seconds. */
const EVENT_MS = 65;
/** The streams begin over this long, as those of different clients would. */
const RAMP_MS = 3000;
const METERS = /** @type {const} */ (['requests', 'tokens']);

const ANSWER_EVENTS = chatEvents(false).length;

/** @typedef {Awaited<ReturnType<typeof measure>>} Round */

/** @param {number} roundCount */
export async function measureOpenStreams(roundCount) {
  const keyward = await startKeyward();
  const { keys } = await seedKeyward(keyward);
  const upstream = await startNodeServer('servers/chat.js', { EVENT_MS: String(EVENT_MS) });
  /** @type {{ meter: (typeof METERS)[number], mountPath: string, rounds: Round[] }[]} */
  const apis = [];
  for (const meter of METERS)
    apis.push({ meter, mountPath: await createChatApi(keyward, upstream, meter), rounds: [] });

  for (let round = 1; round <= roundCount; round++) {
    console.log(`• Round ${round} of ${roundCount}`);
    for (const { mountPath, rounds } of round % 2 === 1 ? apis : apis.toReversed())
      rounds.push(await measure(keyward, mountPath, keys));
  }
  const runs = apis.map(({ meter }) => ({
    answers: roundCount * STREAMS,
    units: meter === 'tokens' ? TOTAL_TOKENS : 1,
  }));
  const usage = await checkUsage(keyward, runs, 0);

  const unmetered = apis[0]?.rounds ?? [];
  const rows = apis.map(({ meter, rounds }) => {
    /** @param {keyof Round} figure */
    const middle = (figure) => median(rounds.map((round) => round[figure]));
    /** @param {keyof Round} figure */
    const ratio = (figure) =>
      ratioText(median(rounds.map((round, at) => round[figure] / (unmetered[at]?.[figure] ?? NaN))));
    return [
      `meter: ${meter}`,
      whole(middle('idleMegabytes')),
      whole(middle('peakMegabytes')),
      ratio('peakMegabytes'),
      whole(((middle('peakMegabytes') - middle('idleMegabytes')) * 1024) / STREAMS),
      middle('cpuMsEach').toFixed(1),
      ratio('cpuMsEach'),
    ];
  });
  const heading = [
    '',
    'idle MB',
    'peak MB',
    'of unmetered',
    'KB a stream',
    'CPU ms a stream',
    'of unmetered',
  ];
  console.log(
    [
      `\n${whole(STREAMS)} open streams\n`,
      ...table([heading, ...rows]),
      `\nEvery stream was complete. ${usage}\n`,
      `Method:   medians of ${roundCount} rounds, each on a new edge node, with ${ANSWER_TOKENS} tokens a stream, ${EVENT_MS} ms apart`,
      describeHardware(),
    ].join('\n'),
  );
}

/**
 * Each round has a new process, because one that has grown does not give its memory back.
 *
 * @param {import('./keyward.js').Keyward} keyward
 * @param {string} mountPath
 * @param {string[]} keys
 */
async function measure(keyward, mountPath, keys) {
  const node = await keyward.startEdge();
  const read = () => processMetrics(node.origin, keyward.masterKey);
  const before = await read();
  const agent = new Agent();
  const streams = { open: 0, mostOpen: 0, isOver: false };

  /** @param {number} nth */
  async function stream(nth) {
    await sleep((nth * RAMP_MS) / STREAMS);
    const call = chatCall(mountPath, String(keys[nth % keys.length]));
    const { statusCode, body } = await agent.request({ origin: node.gatewayOrigin, ...call });
    streams.mostOpen = Math.max(streams.mostOpen, ++streams.open);
    const text = await body.text();
    streams.open--;
    if (statusCode !== 200 || text.match(/^data: /gm)?.length !== ANSWER_EVENTS)
      throw new Error(
        `A stream was wrong. Its status was ${statusCode}, and it ended with: ${text.slice(-300)}`,
      );
  }
  let peakMegabytes = 0;
  async function watch() {
    for (; !streams.isOver; await sleep(1000))
      peakMegabytes = Math.max(peakMegabytes, (await read()).megabytes);
  }
  const all = Promise.all(Array.from({ length: STREAMS }, (_, nth) => stream(nth)));
  await Promise.all([all.finally(() => (streams.isOver = true)), watch()]);
  if (streams.mostOpen < STREAMS) throw new Error(`Only ${streams.mostOpen} streams were open at once.`);

  const after = await read();
  await agent.close();
  await node.stop();
  return {
    idleMegabytes: before.megabytes,
    peakMegabytes,
    cpuMsEach: ((after.cpuSeconds - before.cpuSeconds) * 1000) / STREAMS,
  };
}

/**
 * @param {string} origin
 * @param {string} masterKey
 */
async function processMetrics(origin, masterKey) {
  const text = await (await fetch(`${origin}/metrics`, { headers: { 'x-api-key': masterKey } })).text();
  /** @param {string} name */
  const valueOf = (name) => Number(new RegExp(`^${name} (\\S+)`, 'm').exec(text)?.[1]);
  return {
    megabytes: valueOf('process_resident_memory_bytes') / 2 ** 20,
    cpuSeconds: valueOf('process_cpu_seconds_total'),
  };
}
