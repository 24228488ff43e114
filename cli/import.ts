import { open } from 'node:fs/promises';
import path from 'node:path';
import { addAbortSignal, type Readable } from 'node:stream';
import { type Command, Option } from 'commander';
import { KeywardError } from '@/core/base/errors';
import { counted } from '@/core/base/input/words';
import { confirmImport } from '@/core/workflows/imports/confirm-import';
import { discardImport } from '@/core/workflows/imports/discard-import';
import { getImport } from '@/core/workflows/imports/get-import';
import { DATE_ORDERS } from '@/core/workflows/imports/helpers/import-schemas';
import { badRows, type ImportView } from '@/core/workflows/imports/helpers/import-view';
import { unacceptedLosses } from '@/core/workflows/imports/helpers/losses';
import { importKeys } from '@/core/workflows/imports/import-keys';
import { SOURCE_NAMES } from '@/core/workflows/imports/sources/names';
import { errorCode, messageOf } from '@/server/start-error';
import { findTenantId } from './find';
import { repeated } from './flags';
import { describeImport, forTerminal } from './import-report';
import { type Session, withSession } from './session';
import { printable } from './table';

interface Flags {
  dryRun?: boolean;
  tenant?: string;
  from?: string;
  sourceTenant?: string;
  acceptLosses?: string[];
  defaultScopes?: string;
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
    .argument(
      '<file>',
      'CSV, .xlsx, JSON, YAML, a text table or a Meilisearch dump, also gzipped; "-" for standard input',
    )
    .option('--dry-run', 'show what would be imported, and change nothing')
    .option('--tenant <id-or-slug>', 'the tenant to import into (default: the default tenant)')
    .option(
      '--from <system>',
      `the system that the file comes from: ${SOURCE_NAMES.join(', ')} or generic (default: recognized by its columns)`,
    )
    .option(
      '--accept-losses <names>',
      'import although Keyward cannot keep these, as --dry-run names them, or "all"',
      repeated,
    )
    .option('--source-tenant <id>', 'for a file with the keys of several tenants: the one to import')
    .option(
      '--default-scopes <scopes>',
      'for keys that have none in the file, such as "read,write" or "none" (default: *)',
    )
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
    from: flags.from,
    source_tenant: flags.sourceTenant,
    accept_losses: flags.acceptLosses,
    default_scopes: flags.defaultScopes,
    date_order: flags.dateOrder,
    time_zone: flags.timeZone,
    encoding: flags.encoding,
    columns: flags.columns?.join(','),
  });
  const lost = flags.dryRun ? undefined : unacceptedLosses(preview.losses);
  const refusal = preview.status === 'invalid' ? badRows(preview) : lost;
  if (flags.dryRun || refusal) await session.run(discardImport, { id: preview.id });
  if (refusal) throw refusal;
  const result = flags.dryRun ? preview : await confirm(session, preview);
  session.print(result, describeImport(result));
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
