import { isKeywardError, KeywardError } from '@/core/base/errors';
import { counted } from '@/core/base/input/words';
import { withOptionNames } from '@/core/workflows/imports/helpers/import-schemas';
import type { ImportView } from '@/core/workflows/imports/helpers/import-view';
import { limitsOf } from '@/core/workflows/imports/helpers/sample-limits';
import { SOURCE_LABELS } from '@/core/workflows/imports/sources/names';
import { printable, table } from './table';

function withFlags(message: string): string {
  return printable(withOptionNames(message, (option) => `--${option.replace(/_id$/, '').replace('_', '-')}`));
}

/** An error's fields are normally printed as flags. This handles the ones that are lines, losses or the file itself. */
export function forTerminal(error: unknown): unknown {
  if (!isKeywardError(error)) return error;
  const lines = (error.details ?? []).flatMap(({ field, message }) => {
    if (field === 'accept_losses') return message;
    return field.startsWith('line ') ? `${field}: ${message}` : [];
  });
  if (lines.length === 0 && error.details?.[0]?.field !== 'file') return error;
  for (const line of lines) process.stderr.write(`${withFlags(line)}\n`);
  return new KeywardError(error.code, withFlags(error.message.replace(/ See line .*/s, '')));
}

/** A preview, or the result of an import. */
export function describeImport(view: ImportView): string {
  const { status, source, key_sources, warnings } = view;
  const done = status === 'completed';
  return [
    source && `Read as an export of ${SOURCE_LABELS[source]}.`,
    !done && columnsOf(view),
    !done && sampleOf(view),
    lossesOf(view),
    warnings.map((warning) => `Warning: ${withFlags(warning)}`).join('\n'),
    key_sources.length > 0 &&
      `For its clients to work unchanged, your APIs need the key sources ${key_sources.join(', ')}.`,
    totalsOf(view),
  ]
    .filter(Boolean)
    .join('\n\n');
}

function columnsOf({ columns }: ImportView): string {
  return table([
    ['COLUMN', 'BECOMES'],
    ...columns.map(({ name, field, fate }) => [name, field ?? `(${fate})`]),
  ]);
}

function sampleOf({ sample, counts }: ImportView): string {
  if (sample.length === 0) return '';
  const keys = sample.map((key) => [
    String(key.line),
    key.key_prefix,
    key.paused && key.status === 'active' ? 'paused' : key.status,
    key.scopes.join(',') || 'none',
    key.expires_at?.replace('.000', '') ?? 'never',
    key.owner_email ?? key.external_id,
    key.name,
    limitsOf(key),
  ]);
  const more = counts.new_keys - keys.length;
  return (
    table([['LINE', 'PREFIX', 'STATUS', 'SCOPES', 'EXPIRES', 'OWNER', 'NAME', 'LIMITS'], ...keys]) +
    (more > 0 ? `\nand ${more.toLocaleString('en')} more` : '')
  );
}

function lossesOf({ losses }: ImportView): string {
  const lines = losses.map(
    ({ name, keys, description, accepted }) =>
      `${accepted ? 'Accepted loss' : 'Loss'}: ${name} (${counted(keys, 'key')}). ${withFlags(description)}`,
  );
  if (losses.some(({ accepted }) => !accepted))
    lines.push(`To import these keys anyway, add --accept-losses ${losses.map(({ name }) => name).join()}`);
  return lines.join('\n');
}

function totalsOf({ status, counts }: ImportView): string {
  const done = status === 'completed';
  return [
    `${done ? 'Imported' : 'Would import'} ${counted(counts.new_keys, 'key')}`,
    counts.new_owners > 0 && ` and ${done ? 'created' : 'create'} ${counted(counts.new_owners, 'user')}`,
    '.',
    counts.existing_keys > 0 && ` Already here: ${counted(counts.existing_keys, 'key')}.`,
    counts.repeated_rows > 0 && ` Repeated in the file: ${counted(counts.repeated_rows, 'row')}.`,
    counts.skipped_rows > 0 && ` Left out: ${counted(counts.skipped_rows, 'row')}.`,
    !done && ' Nothing was changed.',
  ]
    .filter(Boolean)
    .join('');
}
