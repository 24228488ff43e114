import type { ServerResponse } from 'node:http';
import { allowsIndex, NOTHING } from '@/core/checking/meilisearch/permissions';
import { afterKeys, requirementOf } from '@/core/checking/meilisearch/routes';
import { isMasterKey } from '@/core/http/authenticate-key';
import type { CheckingRuntime } from '@/core/runtime';
import { type Call, factsOf, type Profile } from '../gateway/call';
import { corsHeaders } from '../gateway/cors';
import type { Upstreams } from '../gateway/upstreams';
import type { HttpRefusal } from '../http/refusals';
import { type HeaderList, sendJson } from '../http/respond';
import { limitHeaders } from '../http/verdict-headers';
import { admit } from './admission';
import { credentialsOf, identify } from './credentials';
import { MeilisearchError } from './errors';
import { keysRoute } from './keys-route';
import { listIndexes, listStats } from './own-indexes';
import { changeTasks, getTask, listTasks } from './own-tasks';
import { fromFailure, fromRefusal, sendMeilisearchError } from './refusals';
import { Meilisearch } from './upstream';
import { withCredential } from './upstream-keys';

/** Each gives the answer that the upstream would give if only the key's indexes existed. */
const OWN_PART = {
  indexes: listIndexes,
  stats: listStats,
  tasks: listTasks,
  task: getTask,
  taskChange: changeTasks,
};

/** The gateway's `meilisearch` profile: derived keys in front of a Meilisearch server. */
export class MeilisearchProfile implements Profile {
  constructor(
    private readonly runtime: CheckingRuntime,
    private readonly upstreams: Upstreams,
  ) {}

  async handle(call: Call): Promise<void> {
    const { request, response, api, path, query, ip } = call;
    const headers = corsHeaders(request, api);
    const rest = afterKeys(path);
    if (rest !== null)
      return keysRoute(this.runtime, {
        request,
        response,
        rest,
        query,
        ip,
        gateway: { api: api.slug, headers },
      });
    try {
      await this.check(call);
    } catch (error) {
      if (!response.destroyed) sendMeilisearchError(response, fromFailure(error, this.runtime.log), headers);
    }
  }

  sendRefusal(response: ServerResponse, reason: HttpRefusal, cors: HeaderList): void {
    sendMeilisearchError(response, fromRefusal(reason), cors);
  }

  private async check(call: Call): Promise<void> {
    const { runtime, upstreams } = this;
    const { request, response, api, path } = call;
    const { method = '' } = request;
    if (method === 'GET' && /^\/health\/?$/.test(path)) return upstreams.forward(call, null, []);
    const { key, masterKey } = credentialsOf(request, runtime.settings);
    if (isMasterKey(runtime.settings, key)) return upstreams.forward(call, null, []);

    const requirement = requirementOf(method, path);
    const upstream = new Meilisearch(upstreams, api);
    const caller = await identify(runtime, factsOf(call, key), masterKey);
    const { facts, verdict, body, credential } = await admit(runtime, {
      call,
      upstream,
      requirement,
      ...caller,
    });

    const { indexes } = verdict.key.permissions ?? NOTHING;
    if (!requirement.spans || allowsIndex(indexes, '*')) {
      const forwarded = credential ? { ...call, api: withCredential(api, credential) } : call;
      return upstreams.forward(forwarded, { facts, key: verdict.key, body }, limitHeaders(verdict));
    }
    const query = Object.fromEntries(new URLSearchParams(call.query));
    const answer = await OWN_PART[requirement.spans]({ upstream, indexes, method, path, query }).catch(
      (error: unknown) => {
        // A 400 or a 404 is charged, as it is when the request is forwarded.
        if (error instanceof MeilisearchError && error.status < 500) call.outcome.noteReached();
        throw error;
      },
    );
    sendJson(response, 200, answer, [...limitHeaders(verdict), ...corsHeaders(request, api)]);
  }
}
