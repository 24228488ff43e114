import { z } from 'zod';
import { MeilisearchError } from './errors';
import type { Meilisearch } from './upstream';
import { upstreamKey } from './upstream-keys';

const queue = z.object({
  results: z.array(z.object({ indexUid: z.string().nullable(), type: z.string(), status: z.string() })),
});
const UNFINISHED = ['enqueued', 'processing'];

/**
 * Prepares a write by a key that may not create indexes. Returns null if the write would have to create the index.
 *
 * Meilisearch decides that only when the write's turn comes, by the key that it was sent with. So it is sent with
 * `credential`, which may not create indexes either. If there is no such key, the queue is searched for a deletion.
 */
export async function writeToExisting(
  upstream: Meilisearch,
  index: string,
): Promise<{ credential?: string } | null> {
  const writer = await upstreamKey(upstream, 'writes');
  if (!writer)
    return !(await isQueued(upstream, index, 'indexDeletion')) && (await exists(upstream, index)) ? {} : null;
  // It is looked for again, because a task may create it between the first two requests.
  const expected =
    (await exists(upstream, index)) || (await isQueued(upstream, index)) || (await exists(upstream, index));
  return expected ? { credential: writer.key } : null;
}

async function exists(upstream: Meilisearch, index: string): Promise<boolean> {
  try {
    await upstream.get(`/indexes/${index}`, {}, z.object({ uid: z.string() }));
    return true;
  } catch (error) {
    if (error instanceof MeilisearchError && error.status === 404) return false;
    throw error;
  }
}

async function isQueued(upstream: Meilisearch, index: string, type?: string): Promise<boolean> {
  const filters = { indexUids: index, statuses: UNFINISHED.join(), ...(type && { types: type }) };
  const { results } = await upstream.get('/tasks', filters, queue);
  // Old versions of Meilisearch ignore the filters.
  return results.some(
    (task) =>
      task.indexUid === index && UNFINISHED.includes(task.status) && task.type === (type ?? task.type),
  );
}
