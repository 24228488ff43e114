import { z } from 'zod';

const NOT_AN_ID = 'Expected an id (a UUID).';

export const id = z
  .string({ error: ({ input }) => (input === undefined ? undefined : NOT_AN_ID) })
  .trim()
  .toLowerCase()
  .pipe(z.guid(NOT_AN_ID))
  .meta({ format: 'uuid' });

export const byId = z.strictObject({ id });

export const nothing = z.strictObject({});

export const email = z
  .string()
  .trim()
  .toLowerCase()
  .max(254)
  .regex(
    /^[^\s@<>(),;:"\\\p{C}]+@[\p{L}\p{N}][\p{L}\p{N}.-]*$/u,
    'Enter an email address, such as ada@example.com.',
  );

const NOT_AN_EXTERNAL_ID = 'Expected text, or a whole number of up to 15 digits.';

/** A team's own id for a user or a group. Many teams' ids are numbers, so 42 is read as "42". */
export const externalId = z
  .union([z.string(), z.int(NOT_AN_EXTERNAL_ID)], {
    error: ({ input }) => (input === undefined ? 'This is required.' : NOT_AN_EXTERNAL_ID),
  })
  .transform(String)
  .pipe(
    z
      .string()
      .trim()
      .min(1, 'Enter an external id.')
      .max(255)
      .regex(/^\P{Cc}*$/u, 'An external id cannot contain line breaks or other control characters.'),
  );

export const slug = z
  .string()
  .trim()
  .toLowerCase()
  .max(63)
  .regex(/^[a-z0-9][a-z0-9_-]*$/, 'Use letters, digits, hyphens and underscores, such as "billing-api".');

/** Marks a field that is never stored as given, and so may contain a key, such as a password or a filter. */
export function notStored<Schema extends z.ZodType>(schema: Schema): Schema {
  return schema.meta({ writeOnly: true });
}

function text(max: number): z.ZodString {
  return z.string().trim().max(max);
}

export const name = text(100).min(1, 'Enter a name.');

/** Optional text. Null or a blank string clears it. */
export function optionalText(max: number): z.ZodOptional<z.ZodType<string | null, string | null>> {
  return text(max)
    .transform((value) => value || null)
    .nullable()
    .optional();
}

export function integer(min: number, max: number): z.ZodNumber {
  const message = `Expected a whole number from ${min.toLocaleString('en')} to ${max.toLocaleString('en')}.`;
  return z.number(message).int({ error: message, abort: true }).min(min, message).max(max, message);
}

/** An integer that may come as text, as it does in a query string. */
export function queryInteger(min: number, max: number): z.ZodType<number, number | string> {
  const fromText = (value: number | string): unknown =>
    typeof value === 'string' && /^\s*-?\d+\s*$/.test(value) ? Number(value) : value;
  return z.preprocess(fromText, integer(min, max));
}

/** True or false, which may come as text, as it does in a query string. */
export const queryBoolean = z.union([z.boolean(), z.stringbool()], 'Expected true or false.');

/** Text that `parse` turns into a value. It returns null for text that it cannot read. */
export function parsed<Value>(
  parse: (text: string) => Value | null,
  expected: string,
): z.ZodType<Value, string> {
  return z.string(expected).transform((value, context) => {
    const result = value.length > 500 ? null : parse(value.trim());
    if (result !== null) return result;
    context.addIssue({ code: 'custom', message: `"${value.slice(0, 80)}" cannot be read. ${expected}` });
    return z.NEVER;
  });
}

/** Up to 100 entries, with repeats dropped. */
export function listOf(entry: z.ZodType<string, string>, min = 0, max = 100): z.ZodType<string[], string[]> {
  return z
    .array(entry)
    .min(min, 'Give at least one.')
    .max(max)
    .transform((entries) => [...new Set(entries)]);
}

/** A list as people type one: separated by commas, semicolons, spaces or new lines. */
export function splitList(typed: string): string[] {
  return typed.split(/[\s,;]+/).filter(Boolean);
}

export const timestamp = z.iso.datetime();

export const status = z
  .enum(['active', 'suspended'])
  .describe('While it is suspended, its keys are refused.');
