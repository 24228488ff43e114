import { z } from 'zod';
import { integer } from '@/core/base/input/fields';
import { MAX_KEY_BYTES } from '@/core/base/keys/key-format';
import { parseIpAddress } from './ip-addresses';

export const MAX_COST = 1_000_000_000;

/** A character takes at most three bytes, so a key of ordinary length need not be measured. */
function fitsKeyLimit(key: string): boolean {
  return key.length * 3 <= MAX_KEY_BYTES || new TextEncoder().encode(key).length <= MAX_KEY_BYTES;
}

/** Describes the request to verify. Clients in many languages send null for a value that they do not have. */
export const verifyInput = z
  .strictObject({
    key: z
      .string()
      .trim()
      .refine(fitsKeyLimit, `A key has at most ${MAX_KEY_BYTES} bytes.`)
      .nullish()
      .describe(
        'The key to check. You may leave it out if you send `api`, `method` and `path`, since the route may be public.',
      ),
    scopes: z
      .array(z.string().trim().min(1).max(100))
      .max(100)
      .nullish()
      .describe('The key must have all of these.'),
    method: z
      .string()
      .regex(/^[A-Za-z-]{1,32}$/, 'Expected an HTTP method, such as "GET".')
      .nullish(),
    path: z.string().nullish().describe('With `method`, it decides which scope the request needs.'),
    api: z
      .string()
      .trim()
      .toLowerCase()
      .max(63)
      .nullish()
      .describe('The slug of the API that is being called.'),
    ip: z
      .string()
      .trim()
      .refine((ip) => ip === '' || parseIpAddress(ip), 'Expected one IPv4 or IPv6 address.')
      .nullish()
      .describe(
        'The client’s IP address. If the key has an IP allowlist and this is missing, the request is refused.',
      ),
    referer: z
      .string()
      .nullish()
      .describe(
        'The client’s Referer header. If the key has allowed referrers and this is missing, the request is refused.',
      ),
    user_agent: z.string().nullish().describe('Only for the request log.'),
    cost: integer(0, MAX_COST)
      .nullish()
      .describe(
        'The units that this request costs, which also count against rate limits. The default is the route’s cost, or 1.',
      ),
    reserve: integer(1, MAX_COST)
      .nullish()
      .describe(
        'Holds this many units until you settle the real cost. It counts as one request against rate limits.',
      ),
  })
  .refine(({ key, api, method, path }) => typeof key === 'string' || Boolean(api && method && path), {
    path: ['key'],
    error: 'This is required.',
  })
  .refine(({ cost, reserve }) => typeof cost !== 'number' || typeof reserve !== 'number', {
    path: ['reserve'],
    error: 'Send `cost` if you know it now, or `reserve` if you will settle it later, but not both.',
  })
  .refine(({ method, path }) => typeof path !== 'string' || typeof method === 'string', {
    path: ['method'],
    error: 'A path needs its method, which decides between reading and writing.',
  });
