import type { IncomingMessage, ServerResponse } from 'node:http';
import { z } from 'zod';
import { parseInput } from '@/core/base/input/parse-input';
import { andThen, type MaybePromise } from '@/core/base/maybe-promise';
import type { IpRange } from '@/core/checking/verification/ip-addresses';
import { verify } from '@/core/checking/verification/verify';
import type { VerifyRequest } from '@/core/checking/verification/verify-request';
import { toVerdictView } from '@/core/checking/verification/verdict-view';
import { verifyInput } from '@/core/checking/verification/verify-schemas';
import { authenticateKey } from '@/core/http/authenticate-key';
import { parseJsonBody } from '@/core/http/json-body';
import type { Actor } from '@/core/operations/actor';
import type { CheckingRuntime } from '@/core/runtime';
import { readBody } from './read-body';
import { credentialOf } from './request-facts';
import { requireMethod, sendJson } from './respond';

const BODY_LIMIT = 16 * 1024;
const compiledInput = z.compile(verifyInput, { strict: true });

/** `POST /api/v1/verify`: a server that holds a `verify` key asks about the key that it was sent. */
export function verifyRoute(
  runtime: CheckingRuntime,
  proxies: IpRange[],
  request: IncomingMessage,
  response: ServerResponse,
): MaybePromise<void> {
  requireMethod(request, response, 'POST', 'Use POST, with the key to check in a JSON body.');
  const credential = credentialOf(request, proxies, 'verify', '/api/v1/verify');
  const verdict = andThen(readBody(request, BODY_LIMIT), (body) =>
    andThen(authenticateKey(runtime, credential), (caller) => verify(runtime, toVerifyRequest(body, caller))),
  );
  return andThen(verdict, (found) => sendJson(response, 200, toVerdictView(found)));
}

function toVerifyRequest(body: Buffer, caller: Actor): VerifyRequest {
  const { key, scopes, method, path, api, ip, referer, user_agent, cost, reserve } = parseInput(
    compiledInput,
    parseJsonBody(body),
  );
  const tenantId = caller.type === 'key' ? caller.key.tenantId : null;
  return {
    key: key ?? '',
    purpose: 'traffic',
    scopes,
    method,
    path,
    api,
    ip,
    referer,
    userAgent: user_agent,
    cost,
    reserve,
    tenantId,
  };
}
