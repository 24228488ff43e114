'use client';

import type { ReactNode } from 'react';
import { FormDialog } from '@/components/forms/form-dialog';
import { Muted } from '@/components/ui/card';
import { useDialogs } from '@/components/ui/dialog-host';
import { Time } from '@/components/ui/time';
import { byId } from '@/core/base/input/fields';
import type { ResultOf } from '@/core/operations/operation';
import type { getDocumentSummary } from '@/core/resources/apis/get-document-summary';
import { deleteDocumentAction } from '../actions';

interface Props {
  id: string;
  slug: string;
  document: NonNullable<ResultOf<typeof getDocumentSummary>>;
}

export function StoredDocument({ id, slug, document }: Props): ReactNode {
  const show = useDialogs();
  const confirm = (close: () => void): ReactNode => (
    <FormDialog
      title="Delete the OpenAPI document?"
      description="The routes stay as they are, but their scopes lose their descriptions."
      submit="Delete document"
      danger
      done="Document deleted"
      schema={byId}
      defaults={{ id }}
      action={deleteDocumentAction}
      onClose={close}
    />
  );
  return (
    <span className="flex flex-wrap gap-x-3 gap-y-1">
      <span>
        <bdi>{document.title ?? 'Untitled'}</bdi> {document.version}
        <Muted>
          {' '}
          · imported <Time value={document.imported_at} />
        </Muted>
      </span>
      <a href={`/api/v1/apis/${id}/openapi`} download={`${slug}-openapi.json`} className="link">
        Download
      </a>
      <button type="button" onClick={() => show(confirm)} className="link">
        Delete document
      </button>
    </span>
  );
}
