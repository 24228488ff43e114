'use client';

import { type ReactNode, useState } from 'react';
import { Card } from '@/components/ui/card';
import { FileGuide } from './file-guide';
import { Preview } from './preview';
import { UploadForm } from './upload-form';
import { usePreview } from './use-preview';

export function Importer({ isOperator }: { isOperator: boolean }): ReactNode {
  const { shown, show, revision } = usePreview();
  const [filesDone, setFilesDone] = useState(0);
  const isReady = shown?.preview.status === 'ready';
  return (
    <div className="grid grid-cols-1 gap-4">
      {/* Hidden and not removed, so that going back finds the file and the options as they were. */}
      <div hidden={isReady} className="grid grid-cols-1 items-start gap-4 xl:grid-cols-[3fr_2fr]">
        <Card title="File">
          <UploadForm key={filesDone} isOperator={isOperator} previewed={shown?.options} onPreview={show} />
        </Card>
        <div className={shown && 'max-xl:hidden'}>
          <FileGuide />
        </div>
      </div>
      {shown && (
        <Preview
          {...shown}
          revision={revision}
          onBack={() => show()}
          onFinished={() => {
            show();
            setFilesDone(filesDone + 1);
          }}
        />
      )}
    </div>
  );
}
