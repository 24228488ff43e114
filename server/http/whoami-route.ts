import type { IncomingMessage, ServerResponse } from 'node:http';
import type { IpRange } from '@/core/checking/verification/ip-addresses';
import { toWhoamiView } from '@/core/checking/verification/verdict-view';
import { verify } from '@/core/checking/verification/verify';
import type { VerifyRequest } from '@/core/checking/verification/verify-request';
import { acceptedKey, missingKey } from '@/core/http/authenticate-key';
import type { CheckingRuntime } from '@/core/runtime';
import { clientIp, keyOf } from './request-facts';
import { requireMethod, sendJson } from './respond';
import { limitHeaders } from './verdict-headers';

/** `GET /api/v1/whoami`: a key's holder asks what it may do, and how much it has left. */
export async function whoamiRoute(
  runtime: CheckingRuntime,
  proxies: IpRange[],
  request: IncomingMessage,
  response: ServerResponse,
): Promise<void> {
  requireMethod(request, response, 'GET', 'Use GET, with your key in the Authorization header.');
  const key = keyOf(request);
  if (key === undefined) throw missingKey();
  const facts: VerifyRequest = {
    key,
    purpose: 'status',
    method: 'GET',
    path: '/api/v1/whoami',
    ip: clientIp(request, proxies),
    referer: request.headers.referer,
    userAgent: request.headers['user-agent'],
  };
  const verdict = await verify(runtime, facts);
  acceptedKey(verdict, facts);
  sendJson(response, 200, toWhoamiView(verdict), limitHeaders(verdict));
}
