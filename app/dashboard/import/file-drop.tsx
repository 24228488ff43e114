'use client';

import { clsx } from 'clsx';
import { FileText, Upload } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import { FieldNote, useFieldError } from '@/components/forms/fields';
import { fileSize } from '@/core/base/input/file-size';

/** An invisible input covers the whole area, so the browser handles clicks, drops and the keyboard itself. */
export function FileDrop({
  file,
  onChoose,
  label = 'File of keys',
  hint,
}: {
  file: File | undefined;
  onChoose: (file: File) => void;
  label?: string;
  hint?: string;
}): ReactNode {
  const [dragging, setDragging] = useState(false);
  const error = useFieldError(['file']);
  const Icon = file ? FileText : Upload;
  return (
    <div data-field="file">
      <div
        className={clsx(
          'relative grid justify-items-center gap-1 rounded-lg border border-dashed px-4 py-7 text-center outline-offset-2 outline-link transition-colors hover:bg-subtle/50 has-focus-visible:outline-2',
          dragging ? 'border-link bg-subtle' : error ? 'border-danger' : 'border-edge',
        )}
      >
        <Icon className="mb-1 size-5 text-muted" />
        <span className="font-medium wrap-anywhere">{file?.name ?? 'Drop a file here, or choose one'}</span>
        <span className="text-xs text-muted">
          {file
            ? `${fileSize(file.size)} · Choose another`
            : (hint ?? 'CSV, Excel, JSON, YAML, a database’s table or a Meilisearch dump')}
        </span>
        <input
          type="file"
          aria-label={label}
          aria-describedby="file-note"
          title=""
          className="absolute inset-0 size-full cursor-pointer opacity-0 file:cursor-pointer"
          onDragEnter={() => setDragging(true)}
          onDragLeave={() => setDragging(false)}
          onDrop={() => setDragging(false)}
          onChange={({ target }) => {
            const chosen = target.files?.[0];
            if (chosen) onChoose(chosen);
            // Choosing the same file again, after it has been fixed, must count as a change.
            target.value = '';
          }}
        />
      </div>
      <FieldNote id="file-note" error={error} />
    </div>
  );
}
