import { createHmac } from 'node:crypto';
import { z } from 'zod';
import { InProgress } from '@/core/base/in-progress';
import { allowsAction } from '@/core/checking/meilisearch/actions';
import { deriveKey } from '@/core/checking/meilisearch/derived-key';
import { EVERYTHING, type Permissions } from '@/core/checking/meilisearch/permissions';
import { normalizeUid } from '@/core/checking/meilisearch/uid';
import type { GatewayApi } from '@/core/checking/verification/api-table';
import { MeilisearchError } from './errors';
import type { Meilisearch } from './upstream';

const PAGE = 1000;

/** The keys that the gateway keeps in Meilisearch, for the checks that only Meilisearch can make. */
const PURPOSES = {
  tokens: { name: 'Keyward gateway: tenant tokens', actions: ['search'] },
  writes: { name: 'Keyward gateway: writes', actions: ['documents.add', 'settings.update'] },
};

type Purpose = keyof typeof PURPOSES;

const storedKey = z.object({
  uid: z.string(),
  key: z.string(),
  actions: z.array(z.string()),
  indexes: z.array(z.string()),
});
const keyPage = z.object({ results: z.array(storedKey) });

type UpstreamKey = z.output<typeof storedKey>;

const lookups = new WeakMap<GatewayApi, InProgress<UpstreamKey | null>>();

/**
 * Finds or creates the gateway's key for `purpose`. Returns null if the upstream's credential cannot manage keys.
 *
 * Concurrent calls share a lookup, but nothing is cached. Meilisearch may lose its keys or get another master key at
 * any restart, and without a master key it would accept a tenant token and ignore its filters.
 */
export function upstreamKey(upstream: Meilisearch, purpose: Purpose): Promise<UpstreamKey | null> {
  const running = lookups.get(upstream.api) ?? new InProgress();
  lookups.set(upstream.api, running);
  const lookup =
    running.get(purpose) ?? findOrCreate(upstream, purpose).finally(() => running.delete(purpose));
  running.set(purpose, lookup);
  return lookup;
}

/** The same API, with `credential` in place of its own. */
export function withCredential(api: GatewayApi, credential: string): GatewayApi {
  const headers = new Map(api.headers).set('authorization', ['authorization', `Bearer ${credential}`]);
  return { ...api, headers };
}

async function findOrCreate(upstream: Meilisearch, purpose: Purpose): Promise<UpstreamKey | null> {
  const credential = /^Bearer (.+)$/.exec(upstream.api.headers?.get('authorization')?.[1] ?? '')?.[1];
  if (!credential) return null;
  // Every node arrives at the same uid, and another credential never takes over a key that was made for this one.
  const uid = normalizeUid(
    createHmac('sha256', credential).update(`keyward ${purpose}`).digest('hex').slice(0, 32),
  );
  const found = await ask(upstream, 'GET', `/keys/${uid}`);
  if (found.status !== 404) return storedKey.safeParse(found.body).data ?? null;

  const held = await permissionsOf(upstream, credential);
  if (!held) return null;
  const { name, actions } = PURPOSES[purpose];
  const created = await ask(upstream, 'POST', '/keys', {
    uid,
    name,
    description: 'Keyward creates this key when it needs it, and never shows it to clients.',
    actions: actions.filter((action) => allowsAction(held.actions, action)),
    indexes: held.indexes,
    expiresAt: null,
  });
  const { body } = created.status === 409 ? await ask(upstream, 'GET', `/keys/${uid}`) : created;
  return storedKey.safeParse(body).data ?? null;
}

/**
 * Meilisearch lets a key create a stronger one, so the gateway must know its own bounds. It searches the list, because
 * `GET /keys/:key` would put the credential in Meilisearch's log.
 */
async function permissionsOf(upstream: Meilisearch, credential: string): Promise<Permissions | null> {
  for (let offset = 0; ; offset += PAGE) {
    const { body } = await ask(upstream, 'GET', `/keys?offset=${offset}&limit=${PAGE}`);
    const keys = keyPage.safeParse(body).data?.results;
    if (!keys) return null;
    const [first] = keys;
    const isMasterKey = first ? deriveKey(credential, first.uid).plaintext === first.key : offset === 0;
    if (isMasterKey) return EVERYTHING;
    const own = keys.find(({ key }) => key === credential);
    if (own ?? keys.length < PAGE) return own ?? null;
  }
}

/** A server error must not be taken for a credential that cannot manage keys. */
async function ask(
  upstream: Meilisearch,
  ...request: Parameters<Meilisearch['send']>
): ReturnType<Meilisearch['send']> {
  const answer = await upstream.send(...request);
  if (answer.status < 500) return answer;
  throw new MeilisearchError(502, 'bad_gateway', 'Meilisearch gave an unexpected answer.');
}
