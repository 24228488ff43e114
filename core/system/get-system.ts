import { z } from 'zod';
import { operators } from '../access/rules';
import type { Reader } from '../database/types';
import { nothing, timestamp } from '../input/fields';
import { type Context, query } from '../operations/operation';
import { nodeProblems, readNodes } from './live-nodes';
import { nodeFacts } from './node-facts';

const failure = z.string().nullable().describe('Null if it answers.');

const systemView = z.object({
  problems: z.array(z.string()).describe('Empty when all is well.'),
  nodes: z.array(
    nodeFacts.omit({ secret: true }).extend({
      id: z.guid(),
      lease_ms: z.int(),
      lease_left_ms: z.int().describe('Zero or less for a server that has died or is cut off.'),
      changes_behind: z.int(),
    }),
  ),
  postgres: z.object({
    version: z.string(),
    bytes: z.int(),
    connections: z.int(),
    max_connections: z.int(),
    durable: z.boolean(),
  }),
  redis: z
    .object({ failure, version: z.string(), cluster: z.boolean(), evicts: z.boolean() })
    .partial({ version: true, cluster: true, evicts: true })
    .nullable(),
  mail: z.object({ failure, waiting: z.int() }).nullable(),
  snapshot: z.object({ last_taken_at: timestamp.nullable(), failure: z.string().nullable() }),
});

export type SystemView = z.output<typeof systemView>;

/** Redis and mail are as the process that answers sees them. Either is null if it is not set there. */
export const getSystem = query({
  name: 'system.get',
  input: nothing,
  output: systemView,
  access: operators,
  async run(context) {
    const { db } = context;
    const [nodes, postgres, redis, mail, state] = await Promise.all([
      readNodes(db),
      inspectPostgres(db),
      context.redis?.inspect().then(
        (facts) => ({ failure: null, ...facts }),
        (error: unknown) => ({ failure: (error as Error).message }),
      ) ?? null,
      inspectMail(context),
      db.snapshotState.findFirst(),
    ]);
    const snapshot = {
      last_taken_at: state?.takenAt?.toISOString() ?? null,
      failure: state?.failure ?? null,
    };
    const parts = { postgres, redis, mail, snapshot };
    const problems = [...nodeProblems(nodes), ...partProblems(parts)];
    return { problems, nodes: systemView.shape.nodes.parse(nodes), ...parts };
  },
});

async function inspectPostgres(db: Reader): Promise<SystemView['postgres']> {
  const [row] = await db.$queryRaw<[SystemView['postgres']]>`
    SELECT split_part(current_setting('server_version'), ' ', 1) AS version,
           pg_database_size(current_database())::float8 AS bytes,
           (SELECT sum(numbackends)::int FROM pg_stat_database) AS connections,
           current_setting('max_connections')::int AS max_connections,
           current_setting('fsync') = 'on' AND current_setting('synchronous_commit') <> 'off' AS durable`;
  return row;
}

async function inspectMail({ db, mailer }: Context<unknown>): Promise<SystemView['mail']> {
  if (!mailer) return null;
  return {
    failure: await mailer.failure(),
    waiting: await db.notice.count({ where: { mailDueAt: { not: null } } }),
  };
}

function partProblems({ postgres, redis, mail, snapshot }: Omit<SystemView, 'problems' | 'nodes'>): string[] {
  return [
    !postgres.durable &&
      'PostgreSQL has fsync or synchronous_commit off, so a crash can lose a revocation that was acknowledged.',
    postgres.connections > 0.9 * postgres.max_connections &&
      'PostgreSQL is nearly out of connections. Raise max_connections.',
    redis?.failure && `Redis does not answer: ${redis.failure}`,
    redis?.evicts &&
      'Redis may drop counters when its memory is full. Set its maxmemory-policy to noeviction.',
    mail?.failure && `The mail server does not answer: ${mail.failure}`,
    snapshot.failure && `The last snapshot failed: ${snapshot.failure}`,
  ].filter((problem) => typeof problem === 'string');
}
