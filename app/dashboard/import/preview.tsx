'use client';

import { useRouter } from 'next/navigation';
import { type ReactNode, useState } from 'react';
import { Button, ButtonLink, ButtonRow } from '@/components/ui/button';
import { Card } from '@/components/ui/card';
import { Notice } from '@/components/ui/notice';
import { counted } from '@/core/base/input/words';
import type { ImportView, Loss } from '@/core/workflows/imports/helpers/import-view';
import { BadRows } from './bad-rows';
import { ColumnChoices, TenantChoice } from './column-choices';
import { Losses } from './losses';
import { ProgressBar } from './progress-bar';
import { confirmPreview, discardPreview } from './requests';
import { Sample } from './sample';
import { Step } from './step';
import { factsOf, Figures, KeySources, Warnings } from './summary';
import type { Previewed, Revision } from './use-preview';

interface Props extends Previewed {
  revision: Revision;
  onBack: () => void;
  onFinished: () => void;
}

/** Shows a file's preview or its bad rows, then the import's progress, and finally its result. */
export function Preview({ preview, tenantName, revision, onBack, onFinished }: Props): ReactNode {
  const router = useRouter();
  const [processed, setProcessed] = useState<number>();
  const [result, setResult] = useState<ImportView>();
  const [failure, setFailure] = useState<{ id: string; message: string }>();
  // A new preview has new objects for its losses, so none of them counts as accepted.
  const [accepted, setAccepted] = useState<Loss[]>([]);
  const { id, counts, losses, file_name } = preview;
  const isReady = preview.status === 'ready';
  const isImporting = processed !== undefined;
  const error = revision.error ?? (failure?.id === id ? failure.message : undefined);

  async function confirm(): Promise<void> {
    if (isImporting) return;
    setFailure(undefined);
    setProcessed(0);
    const answer = await confirmPreview(preview, setProcessed);
    setProcessed(undefined);
    setResult(answer.value);
    if (!answer.error) return router.refresh();
    const expired = answer.error.code === 'NOT_FOUND';
    setFailure({
      id,
      message: expired
        ? 'This preview has expired. Go back and preview the file again.'
        : answer.error.message,
    });
  }

  function back(): void {
    discardPreview(preview);
    onBack();
  }

  if (result) return <Imported result={result} tenantName={tenantName} onFinished={onFinished} />;
  const choosing = { preview, revision, disabled: isImporting };
  return (
    <Step>
      <Card
        title={
          isReady
            ? `Preview of ${file_name ?? ''}`
            : `${counts.bad_rows.toLocaleString('en')} of ${counted(counts.rows, 'row')} cannot be imported`
        }
        description={factsOf(preview, tenantName)}
      >
        <div className="grid grid-cols-1 gap-5">
          {isReady ? <Figures counts={counts} /> : <BadRows {...preview} />}
          {isReady && counts.new_keys === 0 && (
            <Notice>
              {counts.skipped_rows > 0
                ? 'There is no new key to import.'
                : 'Every key in this file is already here.'}
            </Notice>
          )}
          <TenantChoice {...choosing} />
          <Warnings {...preview} />
          {isReady && <Sample {...preview} />}
          <ColumnChoices {...choosing} />
          {isReady && <Losses {...{ losses, accepted }} disabled={isImporting} onChange={setAccepted} />}
          {revision.share !== undefined && <ProgressBar label="Previewing again" share={revision.share} />}
          {isImporting && (
            <ProgressBar
              label="Importing. The import continues if you leave this page."
              share={processed / counts.rows}
            />
          )}
          {error && <Notice tone="danger">{error}</Notice>}
          {isReady && (
            <ButtonRow>
              <Button disabled={isImporting} onClick={back}>
                Back
              </Button>
              {counts.new_keys > 0 && (
                <Button
                  variant="primary"
                  busy={isImporting}
                  disabled={revision.share !== undefined || losses.some((loss) => !accepted.includes(loss))}
                  onClick={() => void confirm()}
                >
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

function Imported({
  result,
  tenantName,
  onFinished,
}: { result: ImportView } & Pick<Props, 'tenantName' | 'onFinished'>): ReactNode {
  return (
    <Step>
      <Card title={`Imported ${result.file_name ?? ''}`} description={factsOf(result, tenantName)}>
        <div className="grid grid-cols-1 gap-5">
          <Figures counts={result.counts} />
          <Notice tone="success">
            Added {counted(result.counts.new_keys, 'key')}. All servers have the change.
          </Notice>
          <KeySources {...result} />
          <ButtonRow>
            <Button onClick={onFinished}>Import another file</Button>
            <ButtonLink variant="primary" href="/dashboard/keys">
              View keys
            </ButtonLink>
          </ButtonRow>
        </div>
      </Card>
    </Step>
  );
}
