import { useRef, useState } from 'react';
import type { ImportView } from '@/core/workflows/imports/helpers/import-view';
import { discardPreview, type ImportOptions, requestPreview } from './requests';

/** Arrow keys change a select at each step, and each change would upload the file. */
const SETTLE_MS = 400;

export interface Previewed {
  preview: ImportView;
  file: File;
  options: ImportOptions;
  /** Only an operator has a choice of tenants. */
  tenantName: string | undefined;
}

/** The options that can be changed in the preview. */
export type Choices = Pick<ImportOptions, 'columns' | 'source_tenant'>;

export interface Revision {
  /** The preview's options, with any changes that are still being previewed. */
  choices: Choices;
  /** How much of the file has been sent again, while that is in progress. */
  share: number | undefined;
  error: string | undefined;
  change: (changes: Choices) => void;
}

interface PreviewState {
  shown: Previewed | undefined;
  show: (next?: Previewed) => void;
  revision: Revision;
}

/** Holds the preview on screen, and previews its file again when an option is changed there. */
export function usePreview(): PreviewState {
  const [shown, setShown] = useState<Previewed>();
  const [pending, setPending] = useState<{ choices: Choices; share: number }>();
  const [error, setError] = useState<string>();
  const request = useRef<AbortController>(undefined);
  const choices = pending?.choices ?? shown?.options ?? {};

  function show(next?: Previewed): void {
    request.current?.abort();
    setShown(next);
    setPending(undefined);
    setError(undefined);
  }

  async function previewAgain(before: Previewed, changed: Choices): Promise<void> {
    request.current?.abort();
    const { signal } = (request.current = new AbortController());
    const isCurrent = (): boolean => !signal.aborted;
    const onSent = (share: number): void => setPending({ choices: changed, share });
    setError(undefined);
    onSent(0);
    await new Promise((resolve) => setTimeout(resolve, SETTLE_MS));
    if (!isCurrent()) return;
    const options = { ...before.options, ...changed };
    const answer = await requestPreview(options, { file: before.file, signal, onSent });
    if (!isCurrent()) return;
    setPending(undefined);
    if (answer.error) return setError(`That change was undone. ${answer.error.message}`);
    discardPreview(before.preview);
    setShown({ ...before, preview: answer.value, options });
  }

  const change = (changes: Choices): void => void (shown && previewAgain(shown, { ...choices, ...changes }));
  return { shown, show, revision: { choices, share: pending?.share, error, change } };
}
