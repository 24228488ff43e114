import type { IncomingMessage, ServerResponse } from 'node:http';
import { z } from 'zod';
import { authenticateKey } from '@/core/access/authenticate-key';
import { KeywardError } from '@/core/errors';
import { parseJsonBody } from '@/core/input/json-body';
import { parseInput } from '@/core/input/parse-input';
import type { Runtime } from '@/core/runtime';
import type { AddressRange } from '@/core/verification/addresses';
import { verify } from '@/core/verification/verify';
import { toVerdictView, verifyInput } from '@/core/verification/verify-api';
import { readBody } from './read-body';
import { clientAddress, keyOf } from './request-facts';
import { sendJson } from './respond';

const BODY_LIMIT = 16 * 1024;
const compiledInput = z.compile(verifyInput, { strict: true });

/** `POST /api/v1/verify`: a server that holds a `verify` key asks about the key that it was sent. */
export async function verifyRoute(
  runtime: Runtime,
  proxies: AddressRange[],
  request: IncomingMessage,
  response: ServerResponse,
): Promise<void> {
  if (request.method !== 'POST') {
    response.setHeader('allow', 'POST');
    throw new KeywardError('METHOD_NOT_ALLOWED', 'Use POST, with the key to check in a JSON body.');
  }
  const body = await readBody(request, BODY_LIMIT);
  const caller = await authenticateKey(runtime, {
    key: keyOf(request),
    scope: 'verify',
    ip: clientAddress(request, proxies),
    referer: request.headers.referer,
  });
  const { key, scopes, method, path, api, ip, referer, cost } = parseInput(compiledInput, parseJsonBody(body));
  const tenantId = caller.type === 'key' ? caller.key.tenantId : null;
  const verdict = await verify(runtime, {
    key,
    purpose: 'traffic',
    scopes,
    method,
    path,
    api,
    ip,
    referer,
    cost,
    tenantId,
  });
  sendJson(response, 200, toVerdictView(verdict));
}
