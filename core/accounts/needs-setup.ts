import { z } from 'zod';
import { anyone } from '../access/rules';
import type { Reader } from '../database/types';
import { nothing } from '../input/fields';
import { query } from '../operations/operation';

export async function hasOperator(db: Reader): Promise<boolean> {
  return (
    (await db.user.findFirst({ where: { role: 'operator', status: 'active' }, select: { id: true } })) !==
    null
  );
}

export const needsSetup = query({
  name: 'accounts.needsSetup',
  input: nothing,
  output: z.boolean(),
  access: anyone,
  run: async ({ db }) => !(await hasOperator(db)),
});
