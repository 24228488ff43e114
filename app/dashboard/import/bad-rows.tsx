'use client';

import { type ReactNode, useState } from 'react';
import { Button } from '@/components/ui/button';
import type { ImportView } from '@/core/workflows/imports/helpers/import-view';
import { withLabels } from './requests';

const SHOWN_AT_FIRST = 20;

export function BadRows({ counts, problems }: Pick<ImportView, 'counts' | 'problems'>): ReactNode {
  const [all, setAll] = useState(false);
  const shown = all ? problems : problems.slice(0, SHOWN_AT_FIRST);
  return (
    <div>
      <p className="mb-3">
        An import is all or nothing. Fix the file or change how it is read, then preview it again.
      </p>
      <ul className="border-t">
        {shown.map(({ line, column, message }, index) => (
          <li key={index} className="grid gap-x-4 border-b py-2 sm:grid-cols-[5.5rem_8rem_minmax(0,1fr)]">
            <span className="font-medium text-danger tabular-nums">Line {line}</span>
            <code className="truncate text-xs leading-5 text-muted">{column}</code>
            <span className="wrap-anywhere">{withLabels(message)}</span>
          </li>
        ))}
      </ul>
      {shown.length < problems.length && (
        <Button className="mt-4" onClick={() => setAll(true)}>
          Show {problems.length < counts.bad_rows ? 'the first' : 'all'}{' '}
          {problems.length.toLocaleString('en')}
        </Button>
      )}
    </div>
  );
}
