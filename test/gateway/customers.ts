import { unique } from '../support/basics';

/** A new customer of a running server, with one key, on a plan that is prepaid only unless `plan` gives it a quota. */
export async function customerOf(server, { credits = 0, plan = {}, key = {} } = {}) {
  const limits = { rate_limit_per_minute: null, requests_per_month: 0, ...plan };
  const { id: plan_id } = await server.api('POST /plans', { name: unique('Plan'), ...limits });
  const { id: user_id } = await server.api('POST /users', { external_id: unique('customer'), plan_id });
  if (credits > 0) await server.api('POST /credits', { user_id, amount: credits });
  const created = await server.createKey({ user_id, ...key });
  return {
    user_id,
    key: created,
    /** The credits that are neither spent nor held. */
    left: async () => (await server.call('GET /api/v1/whoami', { key: created })).body.credits.remaining,
    /** The key's requests in the log, oldest first. */
    log: async () => (await server.api(`GET /requests?key_id=${created.id}`)).reverse(),
  };
}
