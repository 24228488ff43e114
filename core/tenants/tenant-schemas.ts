import { z } from 'zod';
import { id, name, parsed, slug, status } from '../input/fields';

function parseTimeZone(typed: string): string | null {
  // Newer versions of Node also take offsets such as "+09:00", which older nodes could then not read.
  if (!/^[a-z]/i.test(typed)) return null;
  try {
    const known = new Intl.DateTimeFormat('en', { timeZone: typed.replaceAll(' ', '_') }).resolvedOptions()
      .timeZone;
    // Intl prefers some former names, such as Asia/Calcutta. A name that was typed in full is kept.
    return /^[A-Z][a-z]+\/[A-Z]\S+$/.test(typed) ? typed : known;
  } catch {
    return null;
  }
}

const fields = {
  time_zone: parsed(parseTimeZone, 'Expected a time zone such as "Europe/Paris" or "UTC".')
    .optional()
    .describe('Its quotas follow this zone’s months.'),
  default_plan_id: id.nullish().describe('The plan of its service keys, and of owners with none.'),
};

export const createTenantInput = z.strictObject({
  name,
  slug: slug.optional().describe('Made from the name by default.'),
  ...fields,
});

export const updateTenantInput = z.strictObject({
  id,
  name: name.optional(),
  slug: slug.optional(),
  status: status.optional(),
  ...fields,
});
