import { z } from 'zod';
import { admins, isOperator } from '../access/rules';
import { DAY } from '../clock';
import type { Prisma } from '../database/types';
import { withStatus } from '../keys/key-status';
import { keyRelations, type KeyRow, keyView, toKeyView } from '../keys/key-view';
import { query } from '../operations/operation';
import { previewRevocationInput } from './incident-schemas';
import { batchesOf } from './key-batches';
import { ADMIN_KEYS, manageableKeys, OPERATORS_KEYS } from './key-filters';
import { selectKeys } from './select-keys';

const SAMPLE_SIZE = 5;

const revocationPreview = z.object({
  description: z.string().describe('The selection in words.'),
  count: z.int().describe('The keys that would be revoked.'),
  used_in_last_day: z.int(),
  admin_keys: z.int().describe('Matching keys with "admin" or "verify" in force, spared unless included.'),
  operator_keys: z.int().describe('Matching keys that are spared because only an operator can revoke them.'),
  inactive_keys: z.int().describe('Listed keys that have already expired or been revoked.'),
  unmatched_lines: z
    .array(z.int())
    .describe('The entries of `keys`, from 1, that name no key or a mangled one.'),
  sample: z.array(keyView).describe('A few of the keys that would be revoked.'),
});

export type RevocationPreview = z.output<typeof revocationPreview>;

export const previewRevocation = query({
  name: 'keys.previewRevocation',
  input: previewRevocationInput,
  output: revocationPreview,
  access: admins,
  async run(context, selection) {
    const { db, grant, now } = context;
    const { matching, where, list, label } = await selectKeys(context, selection);
    const active = withStatus('active', now);
    const totals = { count: 0, used_in_last_day: 0, admin_keys: 0, operator_keys: 0, inactive_keys: 0 };
    const sample: KeyRow[] = [];

    for (const ids of list ? batchesOf(list.ids) : [undefined]) {
      const among = (...AND: Prisma.ApiKeyWhereInput[]): { where: Prisma.ApiKeyWhereInput } => ({
        where: { id: { in: ids }, AND },
      });
      const lately = { lastUsedAt: { gte: new Date(now.getTime() - DAY) } };
      totals.count += await db.apiKey.count(among(active, where));
      totals.used_in_last_day += await db.apiKey.count(among(active, where, lately));
      totals.admin_keys += await db.apiKey.count(among(active, matching, manageableKeys(grant), ADMIN_KEYS));
      if (!isOperator(grant))
        totals.operator_keys += await db.apiKey.count(among(active, matching, OPERATORS_KEYS));
      if (ids) totals.inactive_keys += ids.length - (await db.apiKey.count(among(active)));
      if (sample.length < Math.min(SAMPLE_SIZE, totals.count)) {
        const take = SAMPLE_SIZE - sample.length;
        sample.push(
          ...(await db.apiKey.findMany({
            ...among(active, where),
            orderBy: { id: 'desc' },
            take,
            include: keyRelations,
          })),
        );
      }
    }
    return {
      description: label,
      ...totals,
      unmatched_lines: list?.unmatchedLines ?? [],
      sample: sample.map((key) => toKeyView(key, now)),
    };
  },
});
