import { z } from 'zod';
import type { GatewayApi } from '@/core/checking/verification/api-table';
import type { Meilisearch } from './upstream';

const FIRST_PAGE = 20;
const LATER_PAGES = 5000;

export const task = z.looseObject({ uid: z.int(), indexUid: z.string().nullable(), enqueuedAt: z.string() });
export const taskPage = z.looseObject({
  results: z.array(task),
  total: z.int().optional(),
  limit: z.int(),
  next: z.int().nullable(),
});

const swapDetails = z.object({ swaps: z.array(z.object({ indexes: z.array(z.string()) })) });

interface Seen {
  names: Set<string>;
  /** The newest task read so far. Its timestamp distinguishes it from a task with the same number on a reset server. */
  newest: z.output<typeof task> | undefined;
}

const seenOn = new WeakMap<GatewayApi, Promise<Seen>>();

/**
 * Every index that a task has named. Meilisearch cannot filter tasks by a pattern, and its list of indexes lacks
 * those that were deleted or are still to be created. So its tasks are read through once, and then only the new ones.
 */
export async function indexesOfTasks(upstream: Meilisearch): Promise<string[]> {
  const nothing: Seen = { names: new Set(), newest: undefined };
  const before = seenOn.get(upstream.api) ?? Promise.resolve(nothing);
  const after = before.then((seen) => readNewTasks(upstream, seen));
  seenOn.set(
    upstream.api,
    after.catch(() => before),
  );
  return [...(await after).names];
}

async function readNewTasks(upstream: Meilisearch, { names, newest: known }: Seen): Promise<Seen> {
  let page = await upstream.get('/tasks', { limit: FIRST_PAGE }, taskPage);
  const [newest] = page.results;
  for (;;) {
    for (const { uid, indexUid, enqueuedAt, details } of page.results) {
      if (uid === known?.uid && enqueuedAt === known.enqueuedAt) return { names, newest };
      for (const name of indexUid ? [indexUid] : swappedIn(details)) names.add(name);
    }
    if (page.next === null || page.results.length === 0) return { names, newest };
    page = await upstream.get('/tasks', { limit: LATER_PAGES, from: page.next }, taskPage);
  }
}

/** A swap also renames the index of older tasks, which have already been read. */
function swappedIn(details: unknown): string[] {
  return swapDetails.safeParse(details).data?.swaps.flatMap(({ indexes }) => indexes) ?? [];
}
