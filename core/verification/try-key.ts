import { z } from 'zod';
import { admins } from '../access/rules';
import { query } from '../operations/operation';
import { resourceOf } from './request-path';
import { scopeForRequest } from './scopes';
import { explainVerdict } from './verdict';
import { verify } from './verify';
import { toVerdictView, verdictView, verifyInput } from './verify-api';

/** The verdict that a request would get, in plain words. It spends nothing and is not counted as a use. */
export const tryKey = query({
  name: 'keys.try',
  input: verifyInput,
  output: verdictView.extend({ explanation: z.string() }),
  access: admins,
  async run(context, input) {
    const { method, path, scopes } = input;
    const verdict = await verify(context, { ...input, purpose: 'trial', tenantId: context.grant.tenantId });
    const needed = [...(scopes ?? []), ...(method ? [scopeForRequest(method, resourceOf(path ?? ''))] : [])];
    return {
      ...toVerdictView(verdict),
      explanation: explainVerdict(verdict.code, { ...input, scopes: needed }),
    };
  },
});
