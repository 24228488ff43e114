import { randomUUID } from 'node:crypto';
import { z } from 'zod';
import { indexMatcher, isIndexName } from '@/core/checking/meilisearch/permissions';
import { MeilisearchError } from './errors';
import type { LimitedRequest } from './limited-request';
import { indexesOfTasks, task, taskPage } from './task-indexes';

/** Meilisearch refuses a URL of 64 KiB, and a proxy in front of it often one of 8 KiB. */
const MAX_NAMES_LENGTH = 7000;

const enqueuedTask = z.looseObject({ taskUid: z.int() });

/** The upstream is asked for the key's indexes by name, so that totals and cursors say nothing of other indexes. */
export async function listTasks(request: LimitedRequest): Promise<object> {
  const pages = await forOwnIndexes(request, taskPage);
  const direction = request.query.reverse === 'true' ? 1 : -1;
  const inOrder = (a: number, b: number): number => direction * (a - b);
  const isOwn = indexMatcher(request.indexes);
  const tasks = pages
    .flatMap(({ results }) => results)
    .filter(({ indexUid }) => indexUid && isOwn(indexUid))
    .sort((a, b) => inOrder(a.uid, b.uid));
  const limit = pages[0]?.limit ?? 0;
  const results = tasks.slice(0, limit);
  const following = [tasks[limit]?.uid, ...pages.map(({ next }) => next)].filter(
    (it) => typeof it === 'number',
  );
  return {
    results,
    total: pages.reduce((sum, { total = 0 }) => sum + total, 0),
    limit,
    from: results[0]?.uid ?? null,
    next: following.sort(inOrder)[0] ?? null,
  };
}

export async function getTask({ upstream, indexes, path }: LimitedRequest): Promise<object> {
  const missing = new MeilisearchError(404, 'task_not_found', `Task \`${path.split('/')[2]}\` not found.`);
  const found = await upstream.get(path, {}, task).catch((error: unknown) => {
    throw error instanceof MeilisearchError && error.status === 404 ? missing : error;
  });
  if (found.indexUid && indexMatcher(indexes)(found.indexUid)) return found;
  throw missing;
}

/** Cancels or deletes tasks. If that takes several requests, the answer is the last of their tasks. */
export async function changeTasks(request: LimitedRequest): Promise<object> {
  // Meilisearch would take the list of the key's indexes for the filter that it requires.
  if (Object.keys(request.query).length === 0)
    throw new MeilisearchError(
      400,
      'missing_task_filters',
      'Choose the tasks with a filter, such as "uids".',
    );
  return (await forOwnIndexes(request, enqueuedTask)).at(-1) ?? {};
}

/** Sends the request with `indexUids` narrowed to the key's indexes, as often as it takes to name them all. */
async function forOwnIndexes<Answer>(request: LimitedRequest, shape: z.ZodType<Answer>): Promise<Answer[]> {
  const { upstream, method, path, query } = request;
  const names = await namesFor(request);
  const answers: Answer[] = [];
  // With a name that no index has, Meilisearch still checks the other filters, and matches nothing.
  for (const indexUids of inLists(names.length > 0 ? names : [randomUUID()]))
    answers.push(await upstream.request(method, path, { ...query, indexUids }, shape));
  return answers;
}

async function namesFor({ upstream, indexes, query }: LimitedRequest): Promise<string[]> {
  const asked = query.indexUids?.split(',').filter(Boolean) ?? ['*'];
  if (!asked.every((name) => name === '*' || isIndexName(name)))
    throw new MeilisearchError(
      400,
      'invalid_index_uid',
      '"indexUids" must be a list of index names, or "*".',
    );
  const wanted = asked.includes('*') ? indexes : asked;
  const names = wanted.some((name) => name.endsWith('*')) ? await indexesOfTasks(upstream) : wanted;
  return [...new Set(names)].filter(indexMatcher(indexes));
}

function* inLists(names: string[]): Generator<string> {
  let list: string[] = [];
  let length = 0;
  for (const name of names) {
    if (length + name.length > MAX_NAMES_LENGTH) {
      yield list.join();
      [list, length] = [[], 0];
    }
    list.push(name);
    length += name.length + '%2C'.length;
  }
  yield list.join();
}
