import { open } from 'node:fs/promises';
import path from 'node:path';
import { addAbortSignal, type Readable } from 'node:stream';
import { type Command, Option } from 'commander';
import { isKeywardError, KeywardError } from '@/core/base/errors';
import { counted } from '@/core/base/input/words';
import { confirmImport } from '@/core/workflows/imports/confirm-import';
import { discardImport } from '@/core/workflows/imports/discard-import';
import { getImport } from '@/core/workflows/imports/get-import';
import { DATE_ORDERS, withOptionNames } from '@/core/workflows/imports/helpers/import-schemas';
import { badRows, type ImportView } from '@/core/workflows/imports/helpers/import-view';
import { importKeys } from '@/core/workflows/imports/import-keys';
import { errorCode, messageOf } from '@/server/start-error';
import { findTenantId } from './find';
import { repeated } from './flags';
import { type Session, withSession } from './session';
import { printable, table } from './table';

interface Flags {
  dryRun?: boolean;
  tenant?: string;
  dateOrder?: string;
  timeZone?: string;
  encoding?: string;
  columns?: string[];
}

interface Source {
  stream: Readable;
  size?: number;
  file_name?: string;
}

export function addImportCommand(program: Command): void {
  program
    .command('import')
    .description('import keys that are already in use, all of them or none')
    .argument('<file>', 'CSV, JSON, JSON Lines or a Meilisearch dump, also gzipped; "-" for standard input')
    .option('--dry-run', 'show what would be imported, and change nothing')
    .option('--tenant <id-or-slug>', 'the tenant to import into (default: the default tenant)')
    .addOption(
      new Option('--date-order <order>', 'how to read a date such as 03/04/2027').choices(DATE_ORDERS),
    )
    .option('--time-zone <zone>', 'the time zone of times that do not specify one (default: UTC)')
    .option('--encoding <name>', 'for a file that is not Unicode, such as windows-1251')
    .option(
      '--columns <pairs>',
      'map column names to fields, such as "Client secret=key,role=ignore"',
      repeated,
    )
    .action(async (name: string, flags: Flags, command: Command) => {
      const { json } = command.optsWithGlobals<{ json?: boolean }>();
      const source = await openSource(name);
      await withSession(command, (session) => run(session, source, flags)).catch((error: unknown) => {
        throw json ? error : forTerminal(error);
      });
    });
}

async function run(session: Session, { stream, size, file_name }: Source, flags: Flags): Promise<void> {
  const preview = await session.run(importKeys, {
    file: Object.assign(() => addAbortSignal(session.interrupted, stream), { size }),
    file_name,
    dry_run: true,
    tenant_id: await findTenantId(session, flags.tenant),
    date_order: flags.dateOrder,
    time_zone: flags.timeZone,
    encoding: flags.encoding,
    columns: flags.columns?.join(','),
  });
  if (flags.dryRun || preview.status === 'invalid') await session.run(discardImport, { id: preview.id });
  if (preview.status === 'invalid') throw badRows(preview);
  const result = flags.dryRun ? preview : await confirm(session, preview);
  session.print(result, describe(result));
}

async function confirm(session: Session, { id, counts }: ImportView): Promise<ImportView> {
  const input = { id, signal: session.interrupted };
  if (!process.stderr.isTTY) return session.run(confirmImport, input);
  const show = (text: string): void => void process.stderr.write(`\r\x1B[K${text}`);
  let running = true;
  const look = async (): Promise<void> => {
    const { processed_rows } = await session.run(getImport, { id });
    if (running) show(`Importing: ${processed_rows.toLocaleString('en')} of ${counted(counts.rows, 'row')}`);
  };
  // If the database fails, the import itself says so.
  const timer = setInterval(() => void look().catch(() => undefined), 500);
  try {
    return await session.run(confirmImport, input);
  } finally {
    running = false;
    clearInterval(timer);
    show('');
  }
}

/** The file is opened before the database, so that a mistyped name fails quickly. */
export async function openSource(name: string): Promise<Source> {
  if (name === '-') return { stream: process.stdin };
  try {
    const handle = await open(name);
    const facts = await handle.stat();
    if (facts.isDirectory()) throw new Error('it is a folder');
    return { stream: handle.createReadStream(), size: facts.size, file_name: path.basename(name) };
  } catch (error) {
    const cause = errorCode(error) === 'ENOENT' ? 'there is no such file' : messageOf(error);
    throw new KeywardError('VALIDATION_ERROR', `Cannot read ${printable(name)}: ${cause}.`);
  }
}

function withFlags(message: string): string {
  return printable(withOptionNames(message, (option) => `--${option.replace('_', '-')}`));
}

/** An error's fields are normally printed as flags. This handles the ones that are lines or the file itself. */
function forTerminal(error: unknown): unknown {
  if (!isKeywardError(error)) return error;
  const rows = error.details?.filter(({ field }) => field.startsWith('line ')) ?? [];
  if (rows.length === 0 && error.details?.[0]?.field !== 'file') return error;
  for (const { field, message } of rows) process.stderr.write(`${withFlags(`${field}: ${message}`)}\n`);
  return new KeywardError(error.code, withFlags(error.message.replace(/ See line .*/s, '')));
}

function describe({ status, counts, sample, warnings }: ImportView): string {
  const done = status === 'completed';
  const totals = [
    `${done ? 'Imported' : 'Would import'} ${counted(counts.new_keys, 'key')}`,
    counts.new_owners > 0 && ` and ${done ? 'created' : 'create'} ${counted(counts.new_owners, 'user')}`,
    '.',
    counts.existing_keys > 0 && ` Already here: ${counted(counts.existing_keys, 'key')}.`,
    counts.repeated_rows > 0 && ` Repeated in the file: ${counted(counts.repeated_rows, 'row')}.`,
    !done && ' Nothing was changed.',
  ];
  const keys = sample.map((key) => [
    String(key.line),
    key.key_prefix,
    key.status,
    key.scopes.join(','),
    key.expires_at?.replace('.000', '') ?? 'never',
    key.owner_email,
    key.name,
  ]);
  const more =
    counts.new_keys > keys.length ? `\nand ${(counts.new_keys - keys.length).toLocaleString('en')} more` : '';
  return [
    !done &&
      keys.length > 0 &&
      table([['LINE', 'PREFIX', 'STATUS', 'SCOPES', 'EXPIRES', 'OWNER', 'NAME'], ...keys]) + more,
    warnings.map((warning) => `Warning: ${withFlags(warning)}`).join('\n'),
    totals.filter(Boolean).join(''),
  ]
    .filter(Boolean)
    .join('\n\n');
}
