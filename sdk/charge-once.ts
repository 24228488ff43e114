import type { KeywardClient } from './client';
import { KeywardError } from './errors';
import { type Check, Tab } from './tab';
import { assertCost, assertReserve } from './units';
import type { Verdict } from './verdict';

const tabs = new WeakMap<object, Map<string, Tab>>();

/**
 * However often a request is checked, it pays once: the highest cost that an allowed check or its route named or, if one reserved
 * units, the final cost.
 */
export function chargeOnce(
  client: KeywardClient,
  request: object,
  check: Check,
  signal?: () => AbortSignal,
): Promise<Verdict> {
  assertPrice(check);
  const ofRequest = tabs.get(request) ?? new Map<string, Tab>();
  const name = `${client.endpoint} ${check.key}`;
  const tab = ofRequest.get(name) ?? new Tab();
  tabs.set(request, ofRequest.set(name, tab));
  if (check.reserve !== undefined) tab.signal ??= signal?.();
  return tab.verify(client, check);
}

/** They are not looked up by key, because a handler may have removed the key from the request's headers. */
export function reservingTabs(client: KeywardClient, request: object): Tab[] {
  return [...(tabs.get(request) ?? [])]
    .filter(([name, tab]) => tab.isReserving && name.startsWith(`${client.endpoint} `))
    .map(([, tab]) => tab);
}

function assertPrice({ cost, reserve }: Check): void {
  if (reserve === undefined) return assertCost(cost ?? 1);
  assertReserve(reserve);
  if (cost !== undefined)
    throw new KeywardError('INVALID_REQUEST', 'reserve: Expected either a cost or a reservation, not both.');
}
