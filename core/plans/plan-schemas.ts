import { z } from 'zod';
import { id, integer, name } from '../input/fields';
import { isAdminScope, scopeList } from '../verification/scopes';

export const DEFAULT_PLAN_SCOPES = ['read', 'write'];

const fields = {
  rate_limit_per_minute: integer(1, 1_000_000_000).nullish().describe('For each key. Null means no limit.'),
  requests_per_month: integer(1, 1_000_000_000_000_000)
    .nullish()
    .describe('For all of an owner’s keys. Null means no limit.'),
  watch_only: z.boolean().optional().describe('Count what these limits would refuse, but let it through.'),
  scopes: scopeList
    .refine((scopes) => !scopes.some(isAdminScope), 'Customers cannot be offered "admin" or "verify".')
    .optional()
    .describe('What its customers may choose from: "read" and "write" by default.'),
};

export const createPlanInput = z.strictObject({ name, ...fields });

export const updatePlanInput = z.strictObject({ id, name: name.optional(), ...fields });
