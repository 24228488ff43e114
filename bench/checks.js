import { setTimeout as sleep } from 'node:timers/promises';
import { randomKey } from './keys.js';
import { CONNECTIONS } from './wrk.js';

const WRITE_DEADLINE_MS = 90_000;

/**
 * A contender that let any key through would be fast for the wrong reason.
 *
 * @param {string} name
 * @param {import('./contenders.js').Contender} contender
 */
export async function checkRefusesUnknownKey(name, { origin, call, refused }) {
  if (!refused) return;
  const { path, ...init } = call(randomKey(), 0);
  const response = await fetch(origin + path, { ...init, signal: AbortSignal.timeout(10_000) });
  const body = await response.text();
  if (response.status === refused.status && body.includes(refused.body ?? '')) return;
  throw new Error(`${name} did not refuse an unknown key as expected: ${response.status} ${body}`);
}

/**
 * Keyward must have counted, and charged, every answer that wrk saw. When a run ends, each connection may have
 * one more request in flight.
 *
 * @param {import('./keyward.js').Keyward} keyward
 * @param {{ answers: number, units: number }[]} runs All runs against it, warm-ups too.
 * @param {number} inFlight How many requests of each run may have had no answer.
 * @returns {Promise<string>} What was found.
 */
export async function checkUsage({ sql }, runs, inFlight = CONNECTIONS) {
  const min = runs.reduce((sum, { answers }) => sum + answers, 0);
  const max = min + runs.length * inFlight;
  const minUnits = runs.reduce((sum, { answers, units }) => sum + answers * units, 0);
  const maxUnits = runs.reduce((sum, { units }) => sum + inFlight * units, minUnits);
  const deadline = Date.now() + WRITE_DEADLINE_MS;
  for (;;) {
    const [{ counted, units, refused, charged }] = await sql(
      `SELECT coalesce(sum(count) FILTER (WHERE verdict = 'VALID'), 0)::float8 AS counted,
              coalesce(sum(count + extra_units) FILTER (WHERE verdict = 'VALID'), 0)::float8 AS units,
              coalesce(sum(count) FILTER (WHERE verdict <> 'VALID'), 0)::float8 AS refused,
              (SELECT coalesce(sum(used), 0)::float8 FROM quota_usage)
                + (SELECT coalesce(sum(spent), 0)::float8 FROM credit_accounts) AS charged
       FROM usage_counts JOIN api_keys ON api_keys.id = key_id WHERE user_id IS NOT NULL`,
    );
    const found = `Keyward counted ${counted} requests and ${units} units, charged ${charged} and refused ${refused}; ${min} to ${max} were sent, worth ${minUnits} to ${maxUnits}.`;
    const isCharged = charged === units && charged >= minUnits && charged <= maxUnits;
    if (counted >= min && counted <= max && isCharged && refused === 0) return found;
    if (Date.now() > deadline) throw new Error(`Usage does not match. ${found}`);
    await sleep(250);
  }
}
