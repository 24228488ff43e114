import { type Command, Option } from 'commander';
import { interval } from '@/core/workflows/usage/helpers/owner-cursor';
import { listOwnerUsage, type OwnerUsageView } from '@/core/workflows/usage/list-owner-usage';
import { addApiUsageCommand } from './api-usage';
import { findTenantId, findUserId } from './find';
import { listAll, withSession } from './session';
import { table } from './table';

interface Flags {
  from?: string;
  to?: string;
  interval: string;
  user?: string;
  group?: string;
  externalId?: string;
  tenant?: string;
}

export function addUsageCommand(program: Command): void {
  const usage = program.command('usage').description('report usage by owner or by API');
  usage
    .command('owners', { isDefault: true })
    .description('list the requests, units and credits that each owner has used (the default)')
    .option('--from <when>', 'the first day in the tenant’s time zone, or a time (default: all that is kept)')
    .option('--to <when>', 'the day after the last, or a time (default: no end)')
    .addOption(
      new Option('--interval <interval>', 'the length of each period')
        .choices(interval.options)
        .default('month'),
    )
    .option('--user <id-or-email>', 'only this user')
    .option('--group <id>', 'only this group')
    .option('--external-id <id>', 'only the user or group with this external id')
    .option('--tenant <id-or-slug>', 'only owners in this tenant')
    .action((flags: Flags, command: Command) =>
      withSession(command, async (session) => {
        const found = await listAll(session, listOwnerUsage, {
          from: flags.from,
          to: flags.to,
          interval: flags.interval,
          user_id: flags.user === undefined ? undefined : await findUserId(session, flags.user),
          group_id: flags.group,
          external_id: flags.externalId,
          tenant_id: await findTenantId(session, flags.tenant),
        });
        session.print(found, found.length > 0 ? usageTable(found) : 'No usage.');
      }),
    );
  addApiUsageCommand(usage);
}

function usageTable(found: OwnerUsageView[]): string {
  return table([
    ['OWNER', 'TYPE', 'EXTERNAL ID', 'PERIOD', 'REQUESTS', 'UNITS', 'CREDITS'],
    ...found.map((row) => [
      row.owner_name,
      typeOf(row),
      row.external_id,
      row.period,
      ...[row.requests, row.units, row.credits].map(String),
    ]),
  ]);
}

function typeOf({ user_id, group_id }: OwnerUsageView): string {
  if (user_id) return 'user';
  return group_id ? 'group' : 'service keys';
}
