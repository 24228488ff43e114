import { z } from 'zod';
import { requirementOf } from '@/core/checking/meilisearch/routes';
import { neededScopes } from '@/core/checking/verification/needed-scopes';
import { explain } from '@/core/checking/verification/verdict';
import { toVerdictView, verdictView } from '@/core/checking/verification/verdict-view';
import { verifyInput } from '@/core/checking/verification/verify-schemas';
import { admins } from '@/core/operations/access-rules';
import { query } from '@/core/operations/operation';

/** The verdict that a request would get, in plain words. It spends nothing and is not counted as a use. */
export const tryKey = query({
  name: 'keys.try',
  input: verifyInput,
  output: verdictView.extend({ explanation: z.string() }),
  access: admins,
  async run(context, input) {
    const { method, path, api } = input;
    const forMeilisearch = api && (await context.apiCache.table()).isMeilisearch(api);
    const facts = {
      ...input,
      key: input.key ?? '',
      needs: forMeilisearch ? requirementOf(method ?? 'GET', path?.split('?')[0] ?? '').needs : undefined,
    };
    const verdict = await context.checker.verify({
      ...facts,
      purpose: 'trial',
      tenantId: context.grant.tenantId,
    });
    return {
      ...toVerdictView(verdict),
      explanation: explain(verdict, { ...facts, scopes: neededScopes(input) }),
    };
  },
});
