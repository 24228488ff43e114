import { createClient } from '@/sdk';
import { unique } from '../support/basics';
import { createDatabase } from '../support/database';
import { startServer } from '../support/processes';

export const server = await startServer({ DATABASE_URL: await createDatabase() });
export const verifyKey = (await server.createKey({ scopes: ['verify'] })).plaintext_key;
export const client = createClient({ url: server.url, verifyKey });
const prepaid = await server.api('POST /plans', { name: 'Prepaid', requests_per_month: 0 });

export async function keyWithCredits(amount, input?) {
  const user = await server.api('POST /users', { external_id: unique('customer'), plan_id: prepaid.id });
  await server.api('POST /credits', { user_id: user.id, amount });
  const { id, plaintext_key: key } = await server.createKey({ user_id: user.id, ...input });
  return { id, key, user };
}

/** Units that are held are not left. */
export const left = async (key) => (await client.verify({ key, cost: 0 })).credits.remaining;

export const webRequest = (key, target = '/orders', init?) =>
  new Request(`http://127.0.0.1${target}`, { headers: { 'x-api-key': key.plaintext_key ?? key }, ...init });
