import { type Command, Option } from 'commander';
import { listRequests, outcome, type RequestView } from '@/core/workflows/usage/list-requests';
import { findKeyId, findTenantId } from './find';
import { withSession } from './session';
import { table } from './table';

interface Flags {
  key?: string;
  tenant?: string;
  outcome?: string;
  from?: string;
  to?: string;
  limit: string;
}

export function addRequestsCommand(program: Command): void {
  program
    .command('requests')
    .description('print the request log, newest first')
    .option('--key <id>', 'only requests with this key')
    .option('--tenant <id-or-slug>', 'only requests with this tenant’s keys')
    .addOption(new Option('--outcome <outcome>', 'only requests with this outcome').choices(outcome.options))
    .option('--from <when>', 'a date or a time, in UTC unless it says otherwise')
    .option('--to <when>', 'the day after the last, or a time')
    .option('--limit <number>', 'how many to print, up to 1000', '50')
    .action(({ key, tenant, ...filters }: Flags, command: Command) =>
      withSession(command, async (session) => {
        const { items } = await session.run(listRequests, {
          ...filters,
          key_id: key === undefined ? undefined : await findKeyId(session, key),
          tenant_id: await findTenantId(session, tenant),
        });
        session.print(items, items.length > 0 ? requestTable(items) : 'No requests.');
      }),
    );
}

function requestTable(requests: RequestView[]): string {
  return table([
    ['TIME', 'KEY', 'VERDICT', 'STATUS', 'MS', 'UNITS', 'API', 'REQUEST'],
    ...requests.map((request) => [
      request.at,
      request.key_prefix,
      request.verdict,
      ...[request.status, request.duration_ms, request.units].map((figure) => figure?.toString() ?? null),
      request.api,
      [request.method, request.path].filter(Boolean).join(' ') || null,
    ]),
  ]);
}
