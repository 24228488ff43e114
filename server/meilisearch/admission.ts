import { allowsAction } from '@/core/checking/meilisearch/actions';
import {
  allowsIndex,
  indexMatcher,
  NOTHING,
  type Permissions,
  permits,
} from '@/core/checking/meilisearch/permissions';
import type { RouteRequirement } from '@/core/checking/meilisearch/routes';
import { signTenantToken, type TenantToken } from '@/core/checking/meilisearch/tenant-tokens';
import type { Verdict } from '@/core/checking/verification/verdict';
import { verify } from '@/core/checking/verification/verify';
import type { VerifyRequest } from '@/core/checking/verification/verify-request';
import type { CheckingRuntime } from '@/core/runtime';
import type { Call } from '../gateway/call';
import { refusalFor } from '../http/refusals';
import { invalidKey, MeilisearchError } from './errors';
import { writeToExisting } from './existing-index';
import { readPayload, sendContinue, unambiguous } from './payload';
import { fromRefusal } from './refusals';
import type { Meilisearch } from './upstream';
import { upstreamKey } from './upstream-keys';

const INSPECTED_BODY_LIMIT = 8 * 1024 * 1024;

/** A call to Meilisearch that came with a key or a tenant token. */
export interface KeyedCall {
  call: Call;
  upstream: Meilisearch;
  requirement: RouteRequirement;
  /** For a tenant token, `key` is the key that signed it. */
  facts: VerifyRequest;
  token: TenantToken | null;
}

interface Inspection {
  needs: Permissions;
  /** The body to forward, if it had to be read. */
  body?: Buffer;
  /** What to send to the upstream in place of the API's own credential. */
  credential?: string;
}

type Admitted = Omit<Inspection, 'needs'> & { facts: VerifyRequest; verdict: ValidVerdict };
type ValidVerdict = Exclude<Verdict, { code: 'NOT_FOUND' }>;

/** Verifies and charges a request, once everything that it needs is known. A refusal is thrown. */
export async function admit(runtime: CheckingRuntime, keyed: KeyedCall): Promise<Admitted> {
  const { requirement, token } = keyed;
  const { needs, ...forwarding } =
    token || requirement.inBody || requirement.creates
      ? await inspect(runtime, keyed)
      : { needs: requirement.needs };
  const facts = { ...keyed.facts, needs };
  return { ...forwarding, facts, verdict: await charge(runtime, keyed.call, facts) };
}

async function charge(runtime: CheckingRuntime, call: Call, facts: VerifyRequest): Promise<ValidVerdict> {
  const verdict = await verify(runtime, facts);
  call.outcome.noteVerdict(verdict);
  if (verdict.code !== 'VALID') throw fromRefusal(refusalFor(verdict, facts));
  return verdict;
}

/**
 * Finds what a request needs because of its body or the upstream's state. This is expensive, so it is done only for a
 * key that would otherwise be allowed.
 */
async function inspect(runtime: CheckingRuntime, keyed: KeyedCall): Promise<Inspection> {
  const { upstream, requirement, facts, token } = keyed;
  const held = await precheck(runtime, keyed, requirement.needs);
  const read = await readIndexes(keyed, held).catch(async (error: unknown) => {
    // A malformed body is charged, as it is when Meilisearch refuses it. Otherwise no limit would bound this work.
    await charge(runtime, keyed.call, { ...facts, needs: requirement.needs });
    keyed.call.outcome.noteReached();
    throw error;
  });
  const { needs } = read;
  if (!permits(held, needs) || !tokenPermits(token, needs)) await precheck(runtime, keyed, needs);

  if (token) return { ...read, credential: await signedForUpstream(upstream, token, runtime.clock.now()) };
  if (!requirement.creates) return read;
  const [index = ''] = requirement.needs.indexes;
  const write = allowsAction(held.actions, 'indexes.create') ? null : await writeToExisting(upstream, index);
  if (write) return { ...read, ...write };
  return { ...read, needs: { ...needs, actions: [...needs.actions, 'indexes.create'] } };
}

/** Returns the key's permissions and charges nothing, or else records the refusal and throws it. */
async function precheck(
  runtime: CheckingRuntime,
  keyed: KeyedCall,
  needs: Permissions,
): Promise<Permissions> {
  const facts = { ...keyed.facts, needs };
  const trial = await verify(runtime, { ...facts, purpose: 'trial' });
  if (trial.code === 'VALID' && tokenPermits(keyed.token, needs)) return trial.key.permissions ?? NOTHING;
  const code = trial.code === 'VALID' ? 'INSUFFICIENT_SCOPE' : trial.code;
  keyed.call.outcome.noteVerdict(trial);
  runtime.usage.record(trial.key ?? null, code, null, facts, runtime.clock.now());
  throw trial.code === 'VALID'
    ? invalidKey('A tenant token can only search, and only the indexes in its search rules.')
    : fromRefusal(refusalFor(trial, facts));
}

function tokenPermits(token: TenantToken | null, { actions, indexes }: Permissions): boolean {
  return (
    !token || (actions.every((action) => action === 'search') && indexes.every(indexMatcher(token.indexes)))
  );
}

/** Adds the indexes that the body names. For a caller with all indexes, the body is streamed without being read. */
async function readIndexes({ call, requirement, token }: KeyedCall, held: Permissions): Promise<Inspection> {
  const { needs, inBody } = requirement;
  if (!inBody) return { needs };
  if (allowsIndex(held.indexes, '*') && (!token || token.indexes.includes('*')))
    return { needs: { ...needs, indexes: ['*'] } };
  sendContinue(call.request, call.response);
  const payload = await readPayload(call.request, INSPECTED_BODY_LIMIT);
  const body = unambiguous(payload);
  return { needs: { ...needs, indexes: [...new Set([...needs.indexes, ...inBody(payload.value)])] }, body };
}

async function signedForUpstream(upstream: Meilisearch, token: TenantToken, now: number): Promise<string> {
  const signer = await upstreamKey(upstream, 'tokens');
  if (signer) return signTenantToken(signer, token.searchRules, now);
  throw new MeilisearchError(
    502,
    'bad_gateway',
    'Tenant tokens need Meilisearch to have a master key, and the gateway to have that key or one that can list and create keys.',
  );
}
