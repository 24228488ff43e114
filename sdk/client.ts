import { KeywardError } from './errors';
import { fieldsOf } from './json';
import { type Expected, readAnswer } from './read-answer';
import { retryOnOutage } from './retry';
import { assertCost, assertFinalCost, assertReserve } from './units';
import {
  isReservationVerdict,
  isVerdict,
  NO_RESERVATION,
  type RefusedVerdict,
  type ReservedVerdict,
  toReservationVerdict,
  toVerdict,
  type Verdict,
} from './verdict';

/** Longer than Keyward waits for its database, so that its own 503 arrives first. */
const DEFAULT_TIMEOUT_MS = 5000;
const MAX_TIMEOUT_MS = 2 ** 31 - 1;

/** `url` and `verifyKey` are required. Their types admit `undefined` so that `process.env` can be passed. */
export interface ClientOptions {
  /** Keyward's URL, such as `https://keys.example.com`. */
  url: string | undefined;
  /** Your server's own key, with the `verify` scope. */
  verifyKey: string | undefined;
  timeoutMs?: number | undefined;
}

export interface VerifyInput {
  key: string;
  scopes?: readonly string[] | undefined;
  method?: string | undefined;
  path?: string | undefined;
  api?: string | undefined;
  ip?: string | undefined;
  referer?: string | undefined;
  /** Used only in the request log. */
  user_agent?: string | undefined;
  /** The default is the cost of the API's route, or 1. */
  cost?: number | undefined;
}

export interface ReserveInput extends Omit<VerifyInput, 'cost'> {
  /** How many units to hold until the reservation is settled. */
  reserve: number;
}

export interface SettleInput {
  reservation_id: string;
  /** What the request cost in the end. It may be 0, or more than was reserved. */
  cost: number;
}

export interface Settlement {
  /** This differs from `cost` if the reservation was settled before, or has timed out. */
  charged: number;
}

/** All that a guard needs, unless it reserves units. */
export interface KeywardClient {
  /** The verify route's URL. */
  readonly endpoint: string;
  /** Resolves with any verdict, and rejects with a `KeywardError` when there is none. It never retries. */
  verify(input: VerifyInput): Promise<Verdict>;
}

export interface ChargingClient extends KeywardClient {
  /** Checks a key as `verify` does, and holds units for a request whose cost is not known yet. It never retries. */
  reserve(input: ReserveInput): Promise<ReservedVerdict | RefusedVerdict>;
  /** Charges a reservation's final cost. A repeat changes nothing, so it retries during an outage before it rejects. */
  settle(input: SettleInput): Promise<Settlement>;
}

const VERDICT: Expected<Verdict> = {
  adapt: toVerdict,
  matches: isVerdict,
  name: 'a verdict',
  task: 'check keys',
};

const RESERVATION: Expected<ReservedVerdict | RefusedVerdict> = {
  adapt: toReservationVerdict,
  matches: isReservationVerdict,
  name: 'a verdict on a reservation',
  task: 'check keys',
};

const SETTLEMENT: Expected<Settlement> = {
  matches: (body): body is Settlement => Number.isInteger(fieldsOf(body).charged),
  name: 'a settlement',
  task: 'settle reservations',
  notFound: ['RESERVATION_NOT_FOUND', 'Keyward does not know this reservation'],
};

export function createClient({
  url,
  verifyKey,
  timeoutMs = DEFAULT_TIMEOUT_MS,
}: ClientOptions): ChargingClient {
  const api = apiUrlOf(url);
  const endpoint = `${api}/verify`;
  const ownKey = verifyKey?.trim() ?? '';
  if (!/^[ -~]+$/.test(ownKey)) {
    throw new KeywardError('INVALID_OPTIONS', 'verifyKey: Expected a key with the "verify" scope.');
  }
  if (!Number.isInteger(timeoutMs) || timeoutMs < 1 || timeoutMs > MAX_TIMEOUT_MS) {
    throw new KeywardError('INVALID_OPTIONS', 'timeoutMs: Expected a whole number of milliseconds above 0.');
  }

  async function post(target: string, input: object): Promise<{ status: number; text: string }> {
    const body = JSON.stringify(input);
    const signal = AbortSignal.timeout(timeoutMs);
    try {
      const response = await fetch(target, {
        method: 'POST',
        headers: { authorization: `Bearer ${ownKey}`, 'content-type': 'application/json' },
        body,
        // Following a redirect would hand the client's key to whoever it names.
        redirect: 'manual',
        signal,
      });
      return { status: response.status, text: await response.text() };
    } catch (error) {
      if (signal.aborted) throw new KeywardError('TIMEOUT', `Keyward did not answer within ${timeoutMs} ms.`);
      const { code } = fieldsOf(fieldsOf(error).cause);
      const reason = typeof code === 'string' ? ` (${code})` : '';
      throw new KeywardError('UNREACHABLE', `Keyward cannot be reached at ${target}${reason}.`);
    }
  }

  return {
    endpoint,
    async verify(input) {
      if (input.cost !== undefined) assertCost(input.cost);
      return readAnswer(await post(endpoint, input), VERDICT, [ownKey, input.key]);
    },
    async reserve(input) {
      assertReserve(input.reserve);
      return readAnswer(await post(endpoint, input), RESERVATION, [ownKey, input.key]);
    },
    async settle(input) {
      assertFinalCost(input.cost);
      if (input.reservation_id === NO_RESERVATION) return { charged: 0 };
      return retryOnOutage(async () => readAnswer(await post(`${api}/settle`, input), SETTLEMENT, [ownKey]));
    },
  };
}

function apiUrlOf(text = ''): string {
  const url = URL.canParse(text) ? new URL(text) : null;
  if (!url || !/^https?:$/.test(url.protocol) || url.username || url.password || url.search) {
    throw new KeywardError('INVALID_OPTIONS', 'url: Expected a URL such as https://keys.example.com.');
  }
  return `${url.origin}${url.pathname.replace(/\/$/, '')}/api/v1`;
}
