import { type Command, Option } from 'commander';
import type { ApiUsageView } from '@/core/workflows/usage/helpers/api-usage-view';
import { interval } from '@/core/workflows/usage/helpers/owner-cursor';
import { listApiUsage } from '@/core/workflows/usage/list-api-usage';
import { findTenantId } from './find';
import { listAll, withSession } from './session';
import { table } from './table';

interface Flags {
  api?: string;
  from?: string;
  to?: string;
  interval?: string;
  by: string;
  tenant?: string;
}

export function addApiUsageCommand(usage: Command): void {
  usage
    .command('apis')
    .description('list each API’s requests, statuses and latency')
    .option('--api <slug>', 'only this API')
    .option('--from <when>', 'a date or a time, in UTC unless it says otherwise (default: the last 30 days)')
    .option('--to <when>', 'the day after the last, or a time (default: now)')
    .addOption(
      new Option(
        '--interval <interval>',
        'a row for each such period (default: one for the whole range)',
      ).choices(interval.options),
    )
    .addOption(new Option('--by <subject>', 'what has a row').choices(['api', 'route']).default('api'))
    .option('--tenant <id-or-slug>', 'only requests with this tenant’s keys')
    .action((flags: Flags, command: Command) =>
      withSession(command, async (session) => {
        const { tenant, ...filters } = flags;
        const found = await listAll(session, listApiUsage, {
          ...filters,
          tenant_id: await findTenantId(session, tenant),
        });
        session.print(found, found.length > 0 ? apiUsageTable(found, flags) : 'No requests.');
      }),
    );
}

type Column = [heading: string, cell: (row: ApiUsageView) => string | number | null | undefined];

function apiUsageTable(found: ApiUsageView[], flags: Flags): string {
  const period: Column = ['START', (row) => row.start];
  const route: Column = ['ROUTE', (row) => row.route];
  // Few APIs have WebSockets or use the auth hook, so those columns appear only when they are needed.
  const classes = (['1xx', '2xx', '3xx', '4xx', '5xx', 'unknown'] as const).filter(
    (name) => !['1xx', 'unknown'].includes(name) || found.some((row) => row.statuses[name] > 0),
  );
  const columns: Column[] = [
    ['API', (row) => row.api],
    ...(flags.interval ? [period] : []),
    ...(flags.by === 'route' ? [route] : []),
    ['REQUESTS', (row) => row.requests],
    ...classes.map((name): Column => [name.toUpperCase(), (row) => row.statuses[name]]),
    ['REFUSED', (row) => row.refused],
    ['UNITS', (row) => row.units],
    ...(['p50', 'p95', 'p99'] as const).map((name): Column => [
      `${name.toUpperCase()} MS`,
      (row) => row.latency_ms?.[name].toFixed(1),
    ]),
  ];
  return table([
    columns.map(([heading]) => heading),
    ...found.map((row) => columns.map(([, cell]) => cell(row)?.toString() ?? null)),
  ]);
}
