import { writeFileSync } from 'node:fs';
import path from 'node:path';
import { onPath } from '../scripts/steps/on-path.js';
import { SCRATCH, start } from './processes.js';

export const CONNECTIONS = 64;

/**
 * @typedef {object} Sample
 * @property {number} answers
 * @property {number} units What Keyward should have charged for each.
 * @property {number} perSecond
 * @property {number} p99Ms
 * @property {number} wrkLoad The share of a core that wrk took. Near 1, it was wrk that was measured.
 */

/**
 * One run of wrk. It throws if any answer is wrong.
 *
 * @param {string} name
 * @param {import('./contenders.js').Contender} contender
 * @param {number} duration In seconds.
 * @param {{ stopAfter?: number, stopWhen?: Promise<unknown> }} [early] Ends the run sooner: after this many answers,
 *   or when the promise settles.
 * @returns {Promise<Sample>}
 */
export async function runWrk(
  name,
  { origin, keys, call, allowed, units = 1 },
  duration,
  { stopAfter, stopWhen } = {},
) {
  const file = path.join(SCRATCH, 'requests');
  writeFileSync(file, keys.map((key, nth) => `${onTheWire(origin, call(key, nth))}\0`).join(''));
  const wrk = start(onPath('wrk') ?? 'wrk', [
    ...['-t1', `-c${CONNECTIONS}`, `-d${duration}s`, '--timeout', '10s'],
    ...['-s', path.join(import.meta.dirname, 'load.lua'), origin],
    ...['--', file, allowed.body ?? '', allowed.header ?? '', String(stopAfter ?? '')],
  ]);
  void stopWhen?.finally(() => wrk.signal('SIGINT')).catch(() => {});
  const exitCode = await wrk.exited;
  const [, result, firstWrong] = /^RESULT (\{.*?\}) (.*)/ms.exec(wrk.output()) ?? [];
  if (exitCode !== 0 || !result) throw new Error(`wrk failed on ${name}:\n${wrk.output()}`);

  const { answers, seconds, p99Ms, cpuSeconds, socketErrors, wrong } = JSON.parse(result);
  if (wrong > 0)
    throw new Error(`${name} gave ${wrong} wrong answers of ${answers}. The first: ${firstWrong}`);
  if (socketErrors > 0) throw new Error(`${name} had ${socketErrors} socket errors or time-outs.`);
  if (answers === 0) throw new Error(`${name} gave no answer in ${duration} s.`);
  return { answers, units, perSecond: answers / seconds, p99Ms, wrkLoad: cpuSeconds / seconds };
}

/**
 * @param {string} origin
 * @param {import('./contenders.js').Call} call
 */
function onTheWire(origin, { method, path: target, headers, body = '' }) {
  const all = {
    Host: new URL(origin).host,
    ...headers,
    ...(body && { 'Content-Length': Buffer.byteLength(body) }),
  };
  const lines = Object.entries(all).map(([name, value]) => `${name}: ${value}\r\n`);
  return `${method} ${target} HTTP/1.1\r\n${lines.join('')}\r\n${body}`;
}
