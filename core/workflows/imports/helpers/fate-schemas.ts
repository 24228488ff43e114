import { z } from 'zod';
import { FIELDS } from './fields';

export const column = z.object({
  name: z.string(),
  field: z.enum(FIELDS).nullable(),
  fate: z
    .enum(['imported', 'ignored', 'lost', 'unclear'])
    .describe(
      'A `lost` column holds one of the `losses`. An `unclear` one must be mapped or ignored with the `columns` option.',
    ),
});

export type Column = z.output<typeof column>;

export const loss = z.object({
  name: z.string().describe('What to give in `accept_losses`.'),
  description: z.string(),
  keys: z.int().describe('How many keys it affects.'),
  accepted: z.boolean(),
});

export type Loss = z.output<typeof loss>;
