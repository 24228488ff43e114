import { type HttpRefusal, sendRefusal } from '../http/refusals';
import type { Call } from './call';
import { corsHeaders } from './cors';

/** A request can be refused before its API has been found. */
type RefusedCall = Pick<Call, 'request' | 'response'> & Partial<Pick<Call, 'api' | 'profile'>>;

/**
 * Sends a refusal in the format that the API's clients expect. It carries CORS headers, because without them a web
 * page would see only a network error.
 */
export function refuse({ request, response, api, profile }: RefusedCall, reason: HttpRefusal): void {
  const cors = corsHeaders(request, api);
  if (profile) profile.sendRefusal(response, reason, cors);
  else sendRefusal(response, { ...reason, headers: [...reason.headers, ...cors] });
}
