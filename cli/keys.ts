import { type Command, Option } from 'commander';
import { invalidField } from '@/core/errors';
import { parseDuration } from '@/core/input/duration';
import { splitList } from '@/core/input/fields';
import { parseInstant } from '@/core/input/instant';
import { createKey } from '@/core/keys/create-key';
import { KEY_STATUSES } from '@/core/keys/key-status';
import type { KeyView } from '@/core/keys/key-view';
import { listKeys } from '@/core/keys/list-keys';
import { revokeKey } from '@/core/keys/revoke-key';
import { findTenantId, findUserId } from './find';
import { listAll, type Session, withSession } from './session';
import { printable, table } from './table';

interface OwnerFlags {
  user?: string;
  group?: string;
  tenant?: string;
}

interface CreateFlags extends OwnerFlags {
  name?: string;
  description?: string;
  instanceWide?: boolean;
  scopes?: string[];
  expires?: string;
  rateLimit?: string;
  rateWindow?: string;
  ips?: string[];
  referers?: string[];
  apis?: string[];
}

export function addKeyCommands(program: Command): void {
  const keys = program.command('keys').description('create, list and revoke API keys');

  withOwnerFlags(keys.command('create'))
    .description('create a key and print it, once; with no owner it is a service key')
    .addOption(
      new Option('--instance-wide', 'a service key of no tenant').conflicts(['user', 'group', 'tenant']),
    )
    .option('--name <name>', 'what the key is for')
    .option('--description <text>', 'a longer note')
    .option('--scopes <list>', 'such as "read" or "users:read,orders:write" (default: "*")', collect)
    .option('--expires <when>', 'a date, a time or a duration: 2030-01-31, 2030-01-31T18:00:00Z, 90d')
    .option('--rate-limit <requests>', 'the most requests in a window')
    .option('--rate-window <duration>', 'the length of that window (default: 1 minute)')
    .option('--ips <list>', 'allow only these addresses and ranges', collect)
    .option('--referers <list>', 'allow only these sites', collect)
    .option('--apis <list>', 'allow only these APIs', collect)
    .action((flags: CreateFlags, command: Command) =>
      withSession(command, (session) => create(session, flags)),
    );

  withOwnerFlags(keys.command('list'))
    .description('list keys, newest first')
    .addOption(new Option('--status <status>', 'only keys in this state').choices(KEY_STATUSES))
    .option('--search <text>', 'part of a name, a prefix or an owner')
    .action((flags: OwnerFlags & { status?: string; search?: string }, command: Command) =>
      withSession(command, async (session) => {
        const { status, search } = flags;
        const found = await listAll(session, listKeys, {
          ...(await ownerFields(session, flags)),
          status,
          search,
        });
        session.print(found, found.length > 0 ? keyTable(found) : 'No keys.');
      }),
    );

  keys
    .command('revoke')
    .description('revoke a key; when this returns, no server accepts it')
    .argument('<key-id>', 'the id that `keys list` shows')
    .option('--reason <text>', 'kept with the key')
    .action((id: string, { reason }: { reason?: string }, command: Command) =>
      withSession(command, async (session) => {
        const { key, already_revoked } = await session.run(revokeKey, { id, reason });
        const label = printable(key.name ? `${key.name} (${key.key_prefix}…)` : `${key.key_prefix}…`);
        session.print(key, already_revoked ? `${label} was already revoked.` : `Revoked ${label}.`);
      }),
    );
}

async function create(session: Session, flags: CreateFlags): Promise<void> {
  const key = await session.run(createKey, {
    ...(flags.instanceWide ? { tenant_id: null } : await ownerFields(session, flags)),
    name: flags.name,
    description: flags.description,
    scopes: flags.scopes ?? ['*'],
    expires_at: flags.expires === undefined ? undefined : expiryFrom(flags.expires),
    rate_limit_max: flags.rateLimit === undefined ? undefined : Number(flags.rateLimit),
    rate_limit_window: flags.rateWindow,
    restrictions: { ips: flags.ips, referers: flags.referers, apis: flags.apis },
  });
  const facts = table([
    ['Id', key.id],
    ['Name', key.name],
    ['Owner', ownerOf(key)],
    ['Scopes', key.effective_scopes.join(', ')],
    ['Expires', key.expires_at ?? 'never'],
    ['Key', key.plaintext_key],
  ]);
  session.print(key, `${facts}\n\nCopy the key now. It cannot be shown again.`);
}

function withOwnerFlags(command: Command): Command {
  return command
    .option('--user <id-or-email>', 'the user who owns it')
    .option('--group <id>', 'the group that owns it')
    .option('--tenant <id-or-slug>', 'its tenant');
}

async function ownerFields(session: Session, { user, group, tenant }: OwnerFlags): Promise<object> {
  return {
    user_id: user === undefined ? undefined : await findUserId(session, user),
    group_id: group,
    tenant_id: await findTenantId(session, tenant),
  };
}

function collect(typed: string, earlier: string[] = []): string[] {
  return [...earlier, ...splitList(typed)];
}

function expiryFrom(typed: string): string {
  const lifetime = parseDuration(typed);
  const expiry = lifetime === null ? parseInstant(typed) : new Date(Date.now() + lifetime);
  if (!expiry)
    throw invalidField(
      'expires_at',
      'Expected a date such as 2030-01-31, a time, or a duration such as 90d.',
    );
  return expiry.toISOString();
}

function ownerOf(key: KeyView): string {
  return key.owner_name ?? `service key (${key.tenant_name ?? 'all tenants'})`;
}

function keyTable(keys: KeyView[]): string {
  return table([
    ['ID', 'PREFIX', 'STATUS', 'SCOPES', 'LAST USED', 'OWNER', 'NAME'],
    ...keys.map((key) => [
      key.id,
      key.key_prefix,
      key.status,
      (key.actions ?? key.effective_scopes).join(','),
      key.last_used_at?.replace(/\.\d+/, '') ?? 'never',
      ownerOf(key),
      key.name,
    ]),
  ]);
}
