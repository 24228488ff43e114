import { z } from 'zod';
import { email, id, optionalText } from '../input/fields';

export const userRole = z.enum(['operator', 'admin', 'customer']);

export const createUserInput = z.strictObject({
  email,
  name: optionalText(100),
  role: userRole.default('customer'),
  tenant_id: id.optional().describe('By default the caller’s tenant, or the default one for an operator.'),
});
