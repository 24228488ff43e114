import { fileSize } from '../dumps/file-size';
import { counted } from '../input/words';
import type { SystemView } from './get-system';

const COUNTERS = { memory: 'In memory', redis: 'Redis', redis_unreachable: 'Redis, unreachable' };

/** Each part's state in a line, for the System page and `keyward doctor` alike. */
export function summarize({
  postgres,
  redis,
  mail,
}: SystemView): Record<'PostgreSQL' | 'Redis' | 'Mail', string> {
  return {
    PostgreSQL: `Version ${postgres.version}, ${fileSize(postgres.bytes)}, ${postgres.connections} of ${postgres.max_connections} connections`,
    Redis: redis
      ? (redis.failure ?? `Version ${redis.version}${redis.cluster ? ', a cluster' : ''}`)
      : 'Not set. Limits are counted in memory, which is exact on one server.',
    Mail: mail
      ? (mail.failure ?? `Answers, with ${counted(mail.waiting, 'notice')} waiting`)
      : 'Not set. Links and notices are shown in the dashboard and the portal.',
  };
}

export function countersOf({ counters }: SystemView['nodes'][number]): string {
  return COUNTERS[counters];
}
