import type { IncomingMessage, ServerResponse } from 'node:http';
import type { ApiTable, GatewayApi } from '@/core/checking/verification/api-table';
import type { CheckedKey } from '@/core/checking/verification/key-record';
import type { VerifyRequest } from '@/core/checking/verification/verify-request';
import type { FoundKey } from '@/sdk/key-sources';
import type { HttpRefusal } from '../http/refusals';
import type { HeaderList } from '../http/respond';
import type { Outcome } from './outcome';
import type { PublicAddress } from './public-address';

/** A request, and the API that it was routed to. `path` is the part after the mount path. */
export interface Call {
  request: IncomingMessage;
  response: ServerResponse;
  api: GatewayApi;
  apis: ApiTable;
  address: PublicAddress;
  /** Undefined for an ordinary API, which the gateway checks itself. */
  profile: Profile | undefined;
  path: string;
  query: string;
  ip: string | undefined;
  /** The deleted APIs that this path belonged to. */
  formerApis: string[] | undefined;
  /** The key that was found in one of the API's key sources. */
  foundKey: FoundKey | undefined;
  outcome: Outcome;
}

/** Takes over the calls to a kind of API that has its own permissions and error format, such as Meilisearch. */
export interface Profile {
  /** Checks the call's key, and then answers the call or forwards it. */
  handle(call: Call): Promise<void>;
  sendRefusal(response: ServerResponse, reason: HttpRefusal, corsHeaders: HeaderList): void;
}

/** The key that a call was allowed with, and the request details that it was checked against. */
export interface Admission {
  facts: VerifyRequest;
  /** Undefined on a public route. */
  key: CheckedKey | undefined;
  /** The body to forward, if the request's own body has already been read. */
  body?: Buffer | undefined;
  /** True if `body` was changed to ask for a stream's usage, which the client does not expect. */
  hidesUsage?: boolean;
}

/** Pass the verdict on these facts to the call's `outcome`, which charges for it. */
export function factsOf(call: Call, key: string): VerifyRequest {
  const {
    request: { method, headers },
    api,
    path,
    ip,
    formerApis,
  } = call;
  const { referer, 'user-agent': userAgent } = headers;
  return {
    key,
    purpose: 'traffic',
    atGateway: true,
    method,
    path,
    api: api.slug,
    formerApis,
    route: call.outcome.match,
    reserve: undefined,
    ip,
    referer,
    userAgent,
  };
}
