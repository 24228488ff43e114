import type { IncomingMessage, ServerResponse } from 'node:http';
import { andThen, type MaybePromise, orElse } from '@/core/base/maybe-promise';
import { publicError } from '@/core/base/public-error';
import { ApiRules } from '@/core/checking/routes/api-rules';
import type { IpRange } from '@/core/checking/verification/ip-addresses';
import { fromDatabase } from '@/core/checking/verification/from-database';
import { verify } from '@/core/checking/verification/verify';
import type { VerifyRequest } from '@/core/checking/verification/verify-request';
import type { CheckingRuntime } from '@/core/runtime';
import { findKeyIn } from '@/sdk/key-sources';
import { inBatch } from './batch';
import {
  type HttpRefusal,
  refusal,
  refusalBody,
  refusalFor,
  refusalForFailure,
  sendRefusal,
} from './refusals';
import { clientIp, header } from './request-facts';
import { type HeaderList, sendJson } from './respond';
import { addIdentityHeaders, limitHeaders, NO_IDENTITY_HEADERS } from './verdict-headers';
import { requestWithoutKey } from './without-key';

const NO_REQUEST_TO_CHECK = refusal(
  'forbidden',
  'Keyward cannot check scopes without the X-Forwarded-Method and X-Forwarded-Uri headers. Send both, or add ?check=key to check the key alone.',
);

interface HookOptions {
  query: string;
  api: string | undefined;
  keyOnly: boolean;
  refuse: (response: ServerResponse, reason: HttpRefusal) => void;
}

/** A proxy sends the same query string every time, so the last one parsed is cached. */
let options = parseOptions('');

function parseOptions(query: string): HookOptions {
  const params = new URLSearchParams(query);
  return {
    query,
    api: params.get('api')?.toLowerCase(),
    keyOnly: params.get('check') === 'key',
    refuse: params.get('mode') === 'nginx' ? refuseThroughNginx : sendRefusal,
  };
}

/** `/api/v1/auth`: a reverse proxy asks whether to let its client's request through. */
export function authHook(
  runtime: CheckingRuntime,
  proxies: IpRange[],
  request: IncomingMessage,
  response: ServerResponse,
  query: string,
): void {
  if (query !== options.query) options = parseOptions(query);
  const { api, refuse } = options;
  const given = options;
  const check = (rules: ApiRules): MaybePromise<void> =>
    checkRequest(runtime, proxies, request, response, given, rules);
  orElse(
    () =>
      api
        ? andThen(fromDatabase(runtime, runtime.apiCache.table()), (apis) => check(apis.rulesOf(api)))
        : check(ApiRules.NONE),
    (error) => refuse(response, refusalForFailure(publicError(error, runtime.log))),
  );
}

function checkRequest(
  runtime: CheckingRuntime,
  proxies: IpRange[],
  request: IncomingMessage,
  response: ServerResponse,
  { api, keyOnly, refuse }: HookOptions,
  rules: ApiRules,
): MaybePromise<void> {
  const target = header(request, 'x-forwarded-uri');
  const method = keyOnly ? undefined : header(request, 'x-forwarded-method');
  const path = keyOnly ? undefined : target;
  const route = method && path ? rules.match(method, path) : null;
  const found = findKeyIn(rules.keySources, (name) => header(request, name), target ?? '');
  const withoutKey = requestWithoutKey(request, rules.keySources, found);
  // The empty headers overwrite any that the client forged.
  if (route?.isPublic) return allow(response, [...NO_IDENTITY_HEADERS, ...withoutKey]);

  const key = found?.key;
  if (key === undefined) return refuse(response, refusalFor(null, {}));
  if (!keyOnly && (!method || !path)) return refuse(response, NO_REQUEST_TO_CHECK);

  const facts: VerifyRequest = {
    key,
    purpose: 'traffic',
    method,
    path,
    api,
    route,
    ip: clientIp(request, proxies),
    referer: request.headers.referer,
    userAgent: request.headers['user-agent'],
  };
  return andThen(verify(runtime, facts), (verdict) => {
    if (verdict.code !== 'VALID') return refuse(response, refusalFor(verdict, facts));
    const headers = limitHeaders(verdict);
    addIdentityHeaders(headers, verdict.key);
    headers.push(...withoutKey);
    // The body helps a person testing with curl.
    if (keyOnly) sendJson(response, 200, { valid: true, code: 'VALID', key_id: verdict.key.id }, headers);
    else allow(response, headers);
  });
}

/** A proxy gets no body, because nginx would close the connection. */
function allow(response: ServerResponse, headers: HeaderList): void {
  headers.push('cache-control', 'no-store', 'content-length', '0');
  response.writeHead(200, headers);
  inBatch(() => response.end());
}

/**
 * nginx's `auth_request` drops the body, and turns any refusal but 401 and 403 into a 500. So the true status
 * and the body travel in headers, from which its configuration rebuilds the answer.
 */
function refuseThroughNginx(response: ServerResponse, reason: HttpRefusal): void {
  const body = JSON.stringify(refusalBody(reason)).replace(
    /[^ -~]/g,
    (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
  const headers = [...reason.headers, 'x-keyward-status', String(reason.status), 'x-keyward-refusal', body];
  response
    .writeHead(reason.status === 401 ? 401 : 403, [
      ...headers,
      'cache-control',
      'no-store',
      'content-length',
      '0',
    ])
    .end();
}
