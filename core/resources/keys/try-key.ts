import { z } from 'zod';
import { counted } from '@/core/base/input/words';
import { requirementOf } from '@/core/checking/meilisearch/routes';
import { routeName } from '@/core/checking/routes/route';
import { costOf, type RouteMatch } from '@/core/checking/routes/route-match';
import { neededScopes } from '@/core/checking/verification/needed-scopes';
import { explain } from '@/core/checking/verification/verdict';
import { toVerdictView, verdictView } from '@/core/checking/verification/verdict-view';
import { verifyInput } from '@/core/checking/verification/verify-schemas';
import { admins } from '@/core/operations/access-rules';
import { type Context, query } from '@/core/operations/operation';

/** The verdict that a request would get, in plain words. It spends nothing and is not counted as a use. */
export const tryKey = query({
  name: 'keys.try',
  input: verifyInput,
  output: verdictView.extend({
    explanation: z.string(),
    route_explanation: z
      .string()
      .optional()
      .describe(
        'Which of the API’s routes matched, and what the request costs. It is left out if the API has neither routes nor a meter.',
      ),
  }),
  access: admins,
  async run(context, input) {
    const { method, path, api } = input;
    const apis = await context.apiCache.table();
    const route = api && method && typeof path === 'string' ? apis.rulesOf(api).match(method, path) : null;
    const usualReserve = api ? await reserveOf(context, api) : undefined;
    // On a metered API, the gateway admits a request only if its whole reservation is left.
    const reserve = usualReserve === undefined ? 0 : costOf(route, usualReserve);
    const facts = {
      ...input,
      key: input.key ?? '',
      route,
      reserve: input.reserve ?? (typeof input.cost === 'number' || reserve === 0 ? undefined : reserve),
      needs:
        api && apis.isMeilisearch(api)
          ? requirementOf(method ?? 'GET', path?.split('?')[0] ?? '').needs
          : undefined,
    };
    const verdict = await context.checker.verify({
      ...facts,
      purpose: 'trial',
      tenantId: context.grant.tenantId,
    });
    const view = toVerdictView(verdict);
    return {
      ...view,
      explanation:
        facts.key === '' && !view.valid
          ? 'This request needs a key.'
          : explain(verdict, { ...facts, scopes: neededScopes(facts) }),
      route_explanation: route !== null || reserve > 0 ? explainRoute(route, reserve) : undefined,
    };
  },
});

/** The units that the gateway holds for a request to this API, if it meters them. */
async function reserveOf({ db }: Context<unknown>, slug: string): Promise<number | undefined> {
  const where = { slug, meter: { not: 'requests' }, upstreamUrl: { not: null } } as const;
  return (await db.api.findFirst({ where, select: { reserve: true } }))?.reserve;
}

function explainRoute(match: RouteMatch | null, reserve: number): string {
  const name = match?.route && routeName(match.route);
  if (match?.isRefused)
    return name
      ? `${name} matches, but the path can also be read in a way that no route matches, so it is refused.`
      : 'No route matches, so the request is refused.';
  const found = name ? `${name} matches` : 'No route matches, so the default scope applies';
  if (match?.isPublic) return `${found}. It is public, and costs nothing.`;
  if (reserve > 0)
    return `${found}. The gateway holds ${counted(reserve, 'unit')}, and charges what the response reports.`;
  const cost = costOf(match);
  return `${found}. ${cost === 0 ? 'It is free.' : `It costs ${counted(cost, 'unit')}.`}`;
}
