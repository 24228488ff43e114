import { reservingTabs } from './charge-once';
import type { GuardOptions } from './check-request';
import type { KeywardClient } from './client';
import { isKeywardError, KeywardError } from './errors';
import { report } from './report';
import type { Share, Tab } from './tab';
import { assertFinalCost } from './units';

/**
 * Names the final cost of a request that reserved units, before or after its response is sent. There is no need to wait
 * for the promise. It never rejects, because failures go to `onError`.
 */
export type Settle<Source> = (request: Source, cost: number) => Promise<void>;

export interface Settler<Source> {
  settle: Settle<Source>;
  /** Frees the units of a request that failed before its handler named a cost. */
  responded: (request: Source, status: number) => void;
}

/**
 * The logic that all the framework guards share. A successful response settles nothing by itself, because its handler
 * may still name a cost. If it never does, Keyward charges the reservation when that times out.
 */
export function createSettler<Source extends object>(
  client: KeywardClient,
  { onError, waitUntil }: GuardOptions<Source>,
): Settler<Source> {
  function fail(request: Source, summary: string, error: unknown): void {
    // Only a client that is not the SDK's own throws anything else, and its message may quote a key.
    const { code, message, status } = isKeywardError(error)
      ? error
      : new KeywardError('UNAVAILABLE', 'The client threw an error.');
    void report(new KeywardError(code, `${summary} ${message}`, status), request, onError);
  }

  async function charge(request: Source, { client: reserver, ...input }: Share): Promise<void> {
    const summary = `Reservation ${input.reservation_id} could not be settled at a cost of ${input.cost}.`;
    try {
      const { charged } = await reserver.settle(input);
      if (charged !== input.cost)
        throw new KeywardError(
          'INVALID_REQUEST',
          `It had timed out or been settled, at a cost of ${charged}.`,
        );
    } catch (error) {
      fail(request, summary, error);
    }
  }

  async function close(request: Source, tabs: Tab[], cost: number): Promise<void> {
    const shares = await Promise.all(tabs.map((tab) => tab.close(cost)));
    await Promise.all(shares.flat().map((share) => charge(request, share)));
  }

  function keepAlive(request: Source, settling: Promise<void>): Promise<void> {
    try {
      waitUntil?.(settling, request);
    } catch (failure) {
      console.error('keyward: waitUntil failed:', failure);
    }
    return settling;
  }

  return {
    async settle(request, cost) {
      const tabs = reservingTabs(client, request);
      try {
        assertMayName(cost, tabs);
      } catch (error) {
        return fail(request, 'The cost that the handler named was ignored.', error);
      }
      const open = tabs.filter((tab) => tab.finalCost === undefined);
      await keepAlive(request, close(request, open, cost));
    },
    responded(request, status) {
      if (status < 400) return;
      // A client can make a handler fail by disconnecting, which must not make the work done so far free.
      const open = reservingTabs(client, request).filter(
        (tab) => tab.finalCost === undefined && !tab.signal?.aborted,
      );
      if (open.length > 0) void keepAlive(request, close(request, open, 0));
    },
  };
}

function assertMayName(cost: number, tabs: Tab[]): void {
  assertFinalCost(cost);
  if (tabs.length === 0)
    throw new KeywardError(
      'INVALID_REQUEST',
      'This request reserved no units. Give its guard the `reserve` option.',
    );
  for (const { finalCost } of tabs) {
    if (finalCost !== undefined && finalCost !== cost)
      throw new KeywardError('INVALID_REQUEST', `This request already has a final cost of ${finalCost}.`);
  }
}
