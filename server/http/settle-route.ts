import type { IncomingMessage, ServerResponse } from 'node:http';
import { parseInput } from '@/core/base/input/parse-input';
import { settleInput } from '@/core/checking/reservations/settle-schemas';
import type { IpRange } from '@/core/checking/verification/ip-addresses';
import { fromDatabase } from '@/core/checking/verification/from-database';
import { authenticateKey } from '@/core/http/authenticate-key';
import { parseJsonBody } from '@/core/http/json-body';
import type { CheckingRuntime } from '@/core/runtime';
import { readBody } from './read-body';
import { credentialOf } from './request-facts';
import { requireMethod, sendJson } from './respond';

const BODY_LIMIT = 4 * 1024;

/** `POST /api/v1/settle`: a server that holds a `verify` key says what a request cost in the end. */
export async function settleRoute(
  runtime: CheckingRuntime,
  proxies: IpRange[],
  request: IncomingMessage,
  response: ServerResponse,
): Promise<void> {
  requireMethod(
    request,
    response,
    'POST',
    'Use POST, with the reservation’s id and its cost in a JSON body.',
  );
  const credential = credentialOf(request, proxies, 'verify', '/api/v1/settle');
  const body = await readBody(request, BODY_LIMIT);
  const caller = await authenticateKey(runtime, credential);
  const { reservation_id, cost } = parseInput(settleInput, parseJsonBody(body));
  const tenantId = caller.type === 'key' ? caller.key.tenantId : null;
  const charged = await fromDatabase(runtime, runtime.reservations.settle(reservation_id, cost, tenantId));
  sendJson(response, 200, { charged });
}
