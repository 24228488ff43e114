import { IANAZone } from 'luxon';
import { z } from 'zod';
import { id, listOf, optionalText, queryBoolean, splitList } from '@/core/base/input/fields';
import { upload } from '@/core/base/input/files';
import { scope } from '@/core/checking/verification/scopes';
import { SOURCE_NAMES } from '../sources/names';

export const DATE_ORDERS = ['dmy', 'mdy', 'ymd'] as const;

/** The options for a file that could be read in more than one way. */
const readingOptions = z.object({
  from: z
    .string()
    .trim()
    .toLowerCase()
    .pipe(z.enum([...SOURCE_NAMES, 'generic']))
    .optional()
    .describe(
      `The system that the file comes from: ${SOURCE_NAMES.join(', ')}, or generic for none of them. By default it is recognized by the file’s columns.`,
    ),
  source_tenant: z
    .string()
    .trim()
    .max(255)
    .optional()
    .describe('For a file with the keys of several tenants: the one to import, as the file names it.'),
  default_scopes: z
    .string()
    .trim()
    .max(2000)
    .transform((typed) => (/^none$/i.test(typed) ? [] : typed ? splitList(typed) : undefined))
    .pipe(listOf(scope).optional())
    .optional()
    .describe(
      'The scopes of keys for which the file gives none, such as "read,write" or "none". "*" by default.',
    ),
  date_order: z
    .string()
    .trim()
    .toLowerCase()
    .pipe(z.enum(DATE_ORDERS))
    .optional()
    .describe('The order of day, month and year in a date such as 03/04/2027: dmy, mdy or ymd.'),
  time_zone: z
    .string()
    .trim()
    .refine((zone) => IANAZone.isValidZone(zone), 'Expected a time zone such as "Europe/Paris".')
    .optional()
    .describe('The time zone of dates and times that do not specify one. UTC by default.'),
  encoding: z
    .string()
    .trim()
    .toLowerCase()
    .max(40)
    .optional()
    .describe('For a file that is not Unicode, such as "windows-1251".'),
  columns: z
    .string()
    .max(2000)
    .optional()
    .describe('Maps column names to fields, such as "Client secret=key, role=ignore".'),
});

export type ReadingOptions = z.output<typeof readingOptions>;

export const acceptLosses = z
  .union([z.string().max(2000), z.array(z.string().max(100)).max(200)])
  .transform((names) => splitList([names].flat().join().toLowerCase()))
  .optional()
  .describe('The names of the preview’s `losses` that you accept, separated by commas, or "all".');

export const importKeysInput = z.strictObject({
  file: upload,
  file_name: optionalText(255).describe('For the list of imports and the audit trail.'),
  tenant_id: id.optional().describe('By default the caller’s tenant, or the default one for an operator.'),
  dry_run: queryBoolean
    .default(false)
    .describe('Only preview the file. The preview can be confirmed for an hour.'),
  accept_losses: acceptLosses,
  ...readingOptions.shape,
});

export type OptionName = keyof ReadingOptions | 'accept_losses' | 'tenant_id';

/** Messages name an option as the API does. This renames it for a surface that calls it something else. */
export function withOptionNames(message: string, rename: (option: OptionName) => string): string {
  return message.replace(/\bthe ([a-z_]+) option\b/g, (words, option: string) =>
    Object.hasOwn(importKeysInput.shape, option) ? rename(option as OptionName) : words,
  );
}
