import type { IncomingMessage, ServerResponse } from 'node:http';
import type { z } from 'zod';
import { invalidField, notFound } from '@/core/base/errors';
import { parseInput } from '@/core/base/input/parse-input';
import { sameSecret } from '@/core/base/tokens';
import { verify } from '@/core/checking/verification/verify';
import type { VerifyRequest } from '@/core/checking/verification/verify-request';
import { asFields, MANAGEMENT_BODY_LIMIT } from '@/core/http/json-body';
import { createBody, toKeyObject, updateBody } from '@/core/http/meilisearch-keys';
import type { Actor, Caller } from '@/core/operations/actor';
import { execute } from '@/core/operations/execute';
import type { KeyView } from '@/core/resources/keys/helpers/key-view';
import { createDerivedKey } from '@/core/resources/meilisearch/create-derived-key';
import { deleteDerivedKey } from '@/core/resources/meilisearch/delete-derived-key';
import { getDerivedKey } from '@/core/resources/meilisearch/get-derived-key';
import { listDerivedKeys } from '@/core/resources/meilisearch/list-derived-keys';
import { updateDerivedKey } from '@/core/resources/meilisearch/update-derived-key';
import type { CheckingRuntime } from '@/core/runtime';
import { refusalFor } from '../http/refusals';
import { type HeaderList, sendJson } from '../http/respond';
import { credentialsOf } from './credentials';
import { MeilisearchError } from './errors';
import { sendContinue, readPayload } from './payload';
import { fromFailure, fromRefusal, sendMeilisearchError } from './refusals';

const ON_THE_LIST = { GET: 'keys.get', POST: 'keys.create' };
const ON_A_KEY = { GET: 'keys.get', PATCH: 'keys.update', DELETE: 'keys.delete' };
const NEVER_CHANGED = ['uid', 'key', 'createdAt', 'updatedAt'];
const CHANGED_BY_MASTER = ['actions', 'indexes', 'expiresAt'];

export interface KeysCall {
  request: IncomingMessage;
  response: ServerResponse;
  /** What follows `/keys` in the path. It may be a key, so it goes into no log and no message. */
  rest: string;
  query: string;
  ip: string | undefined;
  /** Set for a call through the gateway: the API that it was routed to, and that API's CORS headers. */
  gateway?: { api: string; headers: HeaderList };
}

/** `/keys`, Meilisearch's key API. It is served here instead of in Next, because the gateway serves it too. */
export async function keysRoute(runtime: CheckingRuntime, call: KeysCall): Promise<void> {
  const { response, gateway: { headers = [] } = {} } = call;
  try {
    const [status, body] = await answer(runtime, call);
    if (body) sendJson(response, status, body, headers);
    else response.writeHead(status, headers).end();
  } catch (error) {
    if (!response.destroyed) sendMeilisearchError(response, fromFailure(error, runtime.log), headers);
  }
}

async function answer(runtime: CheckingRuntime, call: KeysCall): Promise<[status: number, body?: object]> {
  const { request, rest, query, ip } = call;
  const { key, masterKey } = credentialsOf(request, runtime.settings);
  const key_or_uid = rest.replace(/^\/|\/$/g, '');
  const action = actionFor(request.method ?? '', key_or_uid ? ON_A_KEY : ON_THE_LIST);
  const actor: Actor = sameSecret(key, masterKey)
    ? { type: 'master_key' }
    : await keyActor(runtime, call, key, action);
  const caller: Caller = { actor, ip };
  const shown = (view: KeyView): object => toKeyObject(view, actor, masterKey);
  if (!/^[\w-]*$/.test(key_or_uid)) throw notFound('API key');

  switch (action) {
    case 'keys.create': {
      const fields = await fieldsOf(call);
      const missing = CHANGED_BY_MASTER.find((field) => !(field in fields));
      if (missing)
        throw new MeilisearchError(400, 'missing_parameter', `The field "${missing}" is required.`);
      return [201, shown(await execute(runtime, caller, createDerivedKey, toInput(createBody, fields)))];
    }
    case 'keys.update': {
      const fields = await fieldsOf(call);
      const fixed = [...NEVER_CHANGED, ...(actor.type === 'key' ? CHANGED_BY_MASTER : [])].find(
        (field) => field in fields,
      );
      if (fixed)
        throw new MeilisearchError(400, 'immutable_field', `The field "${fixed}" cannot be changed.`);
      const input = { ...toInput(updateBody, fields), key_or_uid };
      return [200, shown(await execute(runtime, caller, updateDerivedKey, input))];
    }
    case 'keys.delete':
      await execute(runtime, caller, deleteDerivedKey, { key_or_uid });
      return [204];
    default: {
      if (key_or_uid) return [200, shown(await execute(runtime, caller, getDerivedKey, { key_or_uid }))];
      const page = await execute(
        runtime,
        caller,
        listDerivedKeys,
        Object.fromEntries(new URLSearchParams(query)),
      );
      return [200, { ...page, results: page.results.map(shown) }];
    }
  }
}

function actionFor(method: string, actions: Record<string, string>): string {
  const action = actions[method];
  if (action) return action;
  const allowed = Object.keys(actions).join(', ');
  throw new MeilisearchError(405, 'method_not_allowed', `This route takes ${allowed}.`, ['allow', allowed]);
}

async function keyActor(
  runtime: CheckingRuntime,
  { request, ip, gateway }: KeysCall,
  key: string,
  action: string,
): Promise<Actor> {
  const facts: VerifyRequest = {
    key,
    purpose: 'management',
    needs: { actions: [action], indexes: [] },
    method: request.method,
    path: '/keys',
    api: gateway?.api,
    ip,
    referer: request.headers.referer,
    userAgent: request.headers['user-agent'],
  };
  const verdict = await verify(runtime, facts);
  if (verdict.code !== 'VALID') throw fromRefusal(refusalFor(verdict, facts));
  return { type: 'key', key: verdict.key };
}

async function fieldsOf({ request, response, gateway }: KeysCall): Promise<object> {
  if (gateway) sendContinue(request, response);
  return asFields((await readPayload(request, MANAGEMENT_BODY_LIMIT)).value);
}

function toInput(accepted: z.ZodObject, fields: { expiresAt?: unknown }): object {
  const unknown = Object.keys(fields).find((field) => !Object.hasOwn(accepted.shape, field));
  if (unknown) throw invalidField('', `There is no field "${unknown.slice(0, 100)}".`);
  parseInput(accepted, fields);
  const { expiresAt: expires_at, ...others } = fields;
  return { ...others, expires_at };
}
