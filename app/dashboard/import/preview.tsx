'use client';

import { useRouter } from 'next/navigation';
import { type ReactNode, useState } from 'react';
import { Button, ButtonLink, ButtonRow } from '@/components/ui/button';
import { Card } from '@/components/ui/card';
import { Notice } from '@/components/ui/notice';
import { counted } from '@/core/base/input/words';
import type { ImportView } from '@/core/workflows/imports/helpers/import-view';
import { ProgressBar } from './progress-bar';
import { confirmPreview, discardPreview } from './requests';
import { Step } from './step';
import { ColumnsRead, Figures, Sample, Warnings } from './summary';

const FORMATS = {
  csv: 'CSV',
  json: 'JSON',
  jsonl: 'JSON Lines',
  meilisearch: 'Meilisearch dump',
  yaml: 'YAML',
  xlsx: 'an Excel workbook',
  table: 'a text table',
};

interface Props {
  preview: ImportView;
  /** Only an operator has a choice of tenants. */
  tenantName: string | undefined;
  onBack: () => void;
  onFinished: () => void;
}

/** Shows a valid file's preview, then the import's progress, and finally its result. */
export function Preview({ preview, tenantName, onBack, onFinished }: Props): ReactNode {
  const router = useRouter();
  const [processed, setProcessed] = useState<number>();
  const [result, setResult] = useState<ImportView>();
  const [error, setError] = useState<string>();
  const { counts, file_name, format } = result ?? preview;

  async function confirm(): Promise<void> {
    if (processed !== undefined) return;
    setError(undefined);
    setProcessed(0);
    const answer = await confirmPreview(preview, setProcessed);
    setProcessed(undefined);
    setResult(answer.value);
    const expired = answer.error?.code === 'NOT_FOUND';
    setError(
      expired ? 'This preview has expired. Go back and preview the file again.' : answer.error?.message,
    );
    if (answer.value) router.refresh();
  }

  function back(): void {
    discardPreview(preview);
    onBack();
  }

  const facts = [FORMATS[format], counted(counts.rows, 'row'), tenantName && `into ${tenantName}`];
  return (
    <Step key={result?.status}>
      <Card
        title={result ? `Imported ${file_name ?? ''}` : `Preview of ${file_name ?? ''}`}
        description={facts.filter(Boolean).join(' · ')}
      >
        <div className="grid grid-cols-1 gap-5">
          <Figures counts={counts} />
          {result ? (
            <Notice tone="success">
              Added {counted(counts.new_keys, 'key')}. All servers have the change.
            </Notice>
          ) : (
            <>
              {counts.new_keys === 0 && <Notice>Every key in this file is already here.</Notice>}
              <Warnings {...preview} />
              <Sample {...preview} />
              <ColumnsRead {...preview} />
            </>
          )}
          {processed !== undefined && (
            <ProgressBar
              label="Importing. The import continues if you leave this page."
              share={processed / counts.rows}
            />
          )}
          {error && <Notice tone="danger">{error}</Notice>}
          {result ? (
            <ButtonRow>
              <Button onClick={onFinished}>Import another file</Button>
              <ButtonLink variant="primary" href="/dashboard/keys">
                View keys
              </ButtonLink>
            </ButtonRow>
          ) : (
            <ButtonRow>
              <Button disabled={processed !== undefined} onClick={back}>
                Back
              </Button>
              {counts.new_keys > 0 && (
                <Button variant="primary" busy={processed !== undefined} onClick={() => void confirm()}>
                  Import {counted(counts.new_keys, 'key')}
                </Button>
              )}
            </ButtonRow>
          )}
        </div>
      </Card>
    </Step>
  );
}
