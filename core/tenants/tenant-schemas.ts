import { z } from 'zod';
import { name, slug } from '../input/fields';

export const createTenantInput = z.strictObject({
  name,
  slug: slug.optional().describe('Made from the name by default.'),
});
