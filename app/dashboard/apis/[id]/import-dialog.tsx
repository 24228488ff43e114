'use client';

import { useRouter } from 'next/navigation';
import { type ReactNode, useState } from 'react';
import { toast } from 'sonner';
import type { ActionResult } from '@/components/forms/action';
import { Collapsible, TextField } from '@/components/forms/fields';
import { Form, Submit } from '@/components/forms/form';
import { Button, ButtonRow } from '@/components/ui/button';
import { Dialog } from '@/components/ui/dialog';
import { nothing } from '@/core/base/input/fields';
import {
  DOCUMENT_TOO_LARGE,
  MAX_DOCUMENT_BYTES,
  MAX_DOCUMENT_MIB,
} from '@/core/resources/apis/openapi/document';
import { type DocumentImportView, importDocumentInput } from '@/core/resources/apis/openapi/import-schemas';
import { FileDrop } from '../../import/file-drop';
import { ImportPreview } from './import-preview';
import { type ImportRequest, sendDocument } from './send-document';

const schema = importDocumentInput.pick({ base_path: true });

interface Previewed {
  /** It has the bytes that were previewed, so saving the file again meanwhile cannot change what is imported. */
  request: ImportRequest;
  preview: DocumentImportView;
}

function fileProblem(message: string): ActionResult<never> {
  return { error: { code: 'VALIDATION_ERROR', message, details: [{ field: 'file', message }] } };
}

export function ImportDialog({ id, onClose }: { id: string; onClose: () => void }): ReactNode {
  const router = useRouter();
  const [file, setFile] = useState<File>();
  const [basePath, setBasePath] = useState('');
  const [previewed, setPreviewed] = useState<Previewed>();

  async function requestPreview({
    base_path,
  }: Pick<ImportRequest, 'base_path'>): Promise<ActionResult<Previewed>> {
    if (!file) return fileProblem('Choose a file.');
    if (file.size > MAX_DOCUMENT_BYTES) return fileProblem(DOCUMENT_TOO_LARGE);
    const bytes = await file.arrayBuffer().catch(() => null);
    if (!bytes) return fileProblem('The file could not be read. If it has changed, choose it again.');
    const request = { id, base_path, bytes };
    const { value, error } = await sendDocument(request, { dryRun: true });
    return error ? { error } : { value: { request, preview: value } };
  }

  function finish(): void {
    onClose();
    toast.success('Routes imported');
    router.refresh();
  }

  return (
    <Dialog
      wide
      title="Import an OpenAPI document"
      description="Its operations replace all of this API’s routes. You see the changes first."
      onClose={onClose}
    >
      {previewed ? (
        <Form
          key="confirm"
          schema={nothing}
          defaults={{}}
          action={() => sendDocument(previewed.request, { dryRun: false })}
          onDone={finish}
        >
          <ImportPreview preview={previewed.preview} />
          <ButtonRow>
            <Button onClick={() => setPreviewed(undefined)}>Back</Button>
            <Submit>Import routes</Submit>
          </ButtonRow>
        </Form>
      ) : (
        <Form
          key="choose"
          schema={schema}
          defaults={{ base_path: basePath }}
          toInput={({ base_path }) => ({ base_path: base_path.trim() || undefined })}
          action={requestPreview}
          onDone={(result, values) => {
            setBasePath(values.base_path);
            setPreviewed(result);
          }}
        >
          <FileDrop
            file={file}
            onChoose={setFile}
            label="OpenAPI document"
            hint={`OpenAPI 3 in JSON or YAML, up to ${MAX_DOCUMENT_MIB} MiB`}
          />
          <Collapsible title="More options" names={['base_path']} open={basePath !== ''}>
            <TextField
              name="base_path"
              label="Base path"
              optional
              placeholder="From the document’s servers"
              spellCheck={false}
              hint="What goes in front of each of the document’s paths, or / for nothing."
            />
          </Collapsible>
          <ButtonRow>
            <Button onClick={onClose}>Cancel</Button>
            <Submit>Preview</Submit>
          </ButtonRow>
        </Form>
      )}
    </Dialog>
  );
}
