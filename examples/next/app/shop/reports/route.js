import { guard } from '../../../guard.js';

export const GET = guard(async (request) => {
  const outcome = await guard.check(request, { scopes: ['reports.export'] });
  if (!outcome.allowed) return Response.json(outcome.body, outcome);
  return Response.json({ reports: [] });
});
