import type { IncomingMessage, ServerResponse } from 'node:http';
import { isKeywardError } from '@/core/errors';
import type { Runtime } from '@/core/runtime';
import type { AddressRange } from '@/core/verification/addresses';
import { verify } from '@/core/verification/verify';
import { clientAddress, header, keyOf } from './request-facts';
import { sendJson } from './respond';
import { identityHeaders, limitHeaders } from './verdict-headers';
import { type Refusal, refusal, refusalBody, refusalFor, sendRefusal } from './refusals';

const NO_REQUEST_TO_CHECK = refusal(
  'forbidden',
  'Keyward cannot check scopes without the X-Forwarded-Method and X-Forwarded-Uri headers. Send both, or add ?check=key to check the key alone.',
);

/** `/api/v1/auth`: a reverse proxy asks whether to let its client's request through. */
export async function authHook(
  runtime: Runtime,
  proxies: AddressRange[],
  request: IncomingMessage,
  response: ServerResponse,
  search: string,
): Promise<void> {
  const query = new URLSearchParams(search);
  const refuse = (reason: Refusal): void =>
    (query.get('mode') === 'nginx' ? refuseThroughNginx : sendRefusal)(response, reason);
  const key = keyOf(request);
  if (key === undefined) return refuse(refusalFor(null, {}));

  const keyOnly = query.get('check') === 'key';
  const method = keyOnly ? undefined : header(request, 'x-forwarded-method');
  const path = keyOnly ? undefined : header(request, 'x-forwarded-uri');
  if (!keyOnly && (!method || !path)) return refuse(NO_REQUEST_TO_CHECK);

  const facts = {
    key,
    purpose: 'traffic',
    method,
    path,
    api: query.get('api')?.toLowerCase(),
    ip: clientAddress(request, proxies),
    referer: request.headers.referer,
  } as const;
  try {
    const verdict = await verify(runtime, facts);
    if (verdict.code !== 'VALID') return refuse(refusalFor(verdict, facts));
    const headers = { ...identityHeaders(verdict.key), ...limitHeaders(verdict) };
    // The body is for a person with curl. A proxy gets none, since nginx would drop the connection over it.
    if (keyOnly)
      return sendJson(response, 200, { valid: true, code: 'VALID', key_id: verdict.key.id }, headers);
    response.writeHead(200, { ...headers, 'cache-control': 'no-store', 'content-length': 0 }).end();
  } catch (error) {
    if (!isKeywardError(error) || error.code !== 'UNAVAILABLE') throw error;
    refuse(refusal('unavailable', 'The key cannot be checked right now.', { 'retry-after': '1' }));
  }
}

/**
 * nginx's `auth_request` drops the body, and turns any refusal but 401 and 403 into a 500. So the true status
 * and the body travel in headers, from which its configuration rebuilds the answer.
 */
function refuseThroughNginx(response: ServerResponse, reason: Refusal): void {
  const body = JSON.stringify(refusalBody(reason)).replace(
    /[^ -~]/g,
    (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
  const headers = { ...reason.headers, 'x-keyward-status': reason.status, 'x-keyward-refusal': body };
  response
    .writeHead(reason.status === 401 ? 401 : 403, {
      ...headers,
      'cache-control': 'no-store',
      'content-length': 0,
    })
    .end();
}
