import type { Reader } from '../database/types';
import { type NodeFacts, nodeFacts } from './node-facts';

export interface NodeState extends NodeFacts {
  id: string;
  lease_ms: number;
  /** Zero or less once it has run out. */
  lease_left_ms: number;
  changes_behind: number;
}

/** Every server that has not said goodbye, the oldest first. Leases are on the database's clock. */
export async function readNodes(db: Reader): Promise<NodeState[]> {
  const rows = await db.$queryRaw<(Omit<NodeState, keyof NodeFacts> & { about: unknown })[]>`
    SELECT n.id, n.about, n.lease_ms, (head.position - n.applied)::float8 AS changes_behind,
           round(extract(epoch FROM n.lease_expires_at - clock_timestamp()) * 1000)::float8 AS lease_left_ms
    FROM nodes n, change_head head ORDER BY n.about ->> 'started_at', n.id`;
  return rows.map(({ about, ...node }) => ({ ...nodeFacts.parse(about), ...node }));
}

/** What is wrong between the servers that are running, in words that say what to do. */
export function nodeProblems(nodes: NodeState[]): string[] {
  const live = nodes.filter((node) => node.lease_left_ms > 0);
  const differ = (fact: keyof NodeFacts): boolean => new Set(live.map((node) => node[fact])).size > 1;
  const cutOff = live.filter(({ counters }) => counters === 'redis_unreachable').map(({ name }) => name);
  return [
    live.length > 1 &&
      live.some(({ counters }) => counters === 'memory') &&
      `${live.length} servers are running and not all use Redis, so rate limits and quotas are not exact. Set the same REDIS_URL on each.`,
    cutOff.length > 0 && `Redis cannot be reached from ${cutOff.join(', ')}.`,
    differ('secret') &&
      'The servers have different secrets, so sessions, second factors, upstream headers and webhooks work only on some. Set the same KEYWARD_SECRET on each.',
    differ('version') && 'The servers run different versions of Keyward. Finish the upgrade.',
  ].filter((problem) => problem !== false);
}
