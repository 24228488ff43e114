import { z } from 'zod';
import { indexMatcher } from '@/core/checking/meilisearch/permissions';
import type { LimitedRequest } from './limited-request';

const UPSTREAM_PAGE = 1000;

const index = z.looseObject({ uid: z.string(), updatedAt: z.string() });
const indexPage = z.object({ results: z.array(index), total: z.int() });
const paging = z.object({ offset: z.number(), limit: z.number() });
const stats = z.looseObject({ indexes: z.record(z.string(), z.unknown()) });

export async function listIndexes(request: LimitedRequest): Promise<object> {
  // Meilisearch reads the query, so that its defaults and its errors apply.
  const { offset, limit } = await request.upstream.get('/indexes', request.query, paging);
  const own = await ownIndexes(request);
  return { results: own.slice(offset, offset + limit), offset, limit, total: own.length };
}

export async function listStats(request: LimitedRequest): Promise<object> {
  const all = await request.upstream.get('/stats', request.query, stats);
  const isOwn = indexMatcher(request.indexes);
  const updates = (await ownIndexes(request)).map(({ updatedAt }) => updatedAt);
  // Without the "Z", times in UTC sort as text, however many decimals they have.
  const lastUpdate = updates.reduce<string | null>(
    (last, time) => (last && last.slice(0, -1) > time.slice(0, -1) ? last : time),
    null,
  );
  const indexes = Object.fromEntries(Object.entries(all.indexes).filter(([name]) => isOwn(name)));
  return { ...all, lastUpdate, indexes };
}

async function ownIndexes({ upstream, indexes }: LimitedRequest): Promise<z.output<typeof index>[]> {
  const isOwn = indexMatcher(indexes);
  const own: z.output<typeof index>[] = [];
  for (let offset = 0; ;) {
    const { results, total } = await upstream.get('/indexes', { offset, limit: UPSTREAM_PAGE }, indexPage);
    own.push(...results.filter(({ uid }) => isOwn(uid)));
    offset += results.length;
    if (results.length === 0 || offset >= total) return own;
  }
}
