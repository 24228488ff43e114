import { resourceOf } from './request-path';
import { allowsNamedScope, allowsScope, scopeForRequest } from './scopes';
import type { RequestFacts } from './verdict';

/** Keyward's own routes name the scope that they need, so a `management` call's method and path are only for the log. */
function impliedScope({ method, path, route }: RequestFacts, management: boolean): string | null {
  return method && !management && route?.needsDefaultScope !== false
    ? scopeForRequest(method, path ? resourceOf(path) : null)
    : null;
}

export function neededScopes(facts: RequestFacts): string[] {
  return missingScopes([], facts);
}

export function missingScopes(held: readonly string[], facts: RequestFacts, management = false): string[] {
  const missing = facts.scopes?.filter((needed) => !allowsNamedScope(held, needed)) ?? [];
  for (const needed of facts.route?.scopes ?? []) if (!allowsNamedScope(held, needed)) missing.push(needed);
  const implied = impliedScope(facts, management);
  if (implied !== null && !allowsScope(held, implied)) missing.push(implied);
  return missing;
}
