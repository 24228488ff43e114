import type { ReactNode } from 'react';
import { Chips } from '@/components/ui/badge';
import { Muted } from '@/components/ui/card';
import { Notice } from '@/components/ui/notice';
import { counted } from '@/core/base/input/words';
import type { ImportView } from '@/core/workflows/imports/helpers/import-view';
import { SOURCE_LABELS } from '@/core/workflows/imports/sources/names';
import { withLabels } from './requests';

const FORMATS = {
  csv: 'CSV',
  json: 'JSON',
  jsonl: 'JSON Lines',
  meilisearch: 'Meilisearch dump',
  yaml: 'YAML',
  xlsx: 'Excel workbook',
  table: 'Text table',
};

export function factsOf({ source, format, counts }: ImportView, tenantName: string | undefined): string {
  const facts = [
    source && `Export of ${SOURCE_LABELS[source]}`,
    FORMATS[format],
    counted(counts.rows, 'row'),
    tenantName && `into ${tenantName}`,
  ];
  return facts.filter(Boolean).join(' · ');
}

export function Figures({ counts }: Pick<ImportView, 'counts'>): ReactNode {
  const figures = {
    'New keys': counts.new_keys,
    'New users': counts.new_owners,
    'Already here': counts.existing_keys,
    'Repeated rows': counts.repeated_rows,
    ...(counts.skipped_rows > 0 && { 'Left out': counts.skipped_rows }),
  };
  return (
    <dl className="grid grid-cols-2 gap-4 sm:auto-cols-fr sm:grid-flow-col sm:grid-cols-none">
      {Object.entries(figures).map(([label, count]) => (
        <div key={label}>
          <dt className="text-muted">{label}</dt>
          <dd className={`mt-0.5 text-xl font-semibold tabular-nums ${count === 0 ? 'text-muted' : ''}`}>
            {count.toLocaleString('en')}
          </dd>
        </div>
      ))}
    </dl>
  );
}

export function Warnings({ warnings }: Pick<ImportView, 'warnings'>): ReactNode {
  if (warnings.length === 0) return null;
  return (
    <Notice tone="warning">
      <ul className="grid gap-1">
        {warnings.map((warning) => (
          <li key={warning}>{withLabels(warning)}</li>
        ))}
      </ul>
    </Notice>
  );
}

export function KeySources({ key_sources }: Pick<ImportView, 'key_sources'>): ReactNode {
  if (key_sources.length === 0) return null;
  return (
    <div className="flex flex-wrap items-baseline gap-x-2 gap-y-1">
      <Muted>For clients to work unchanged, give your APIs these key sources:</Muted>
      <Chips values={key_sources} />
    </div>
  );
}
