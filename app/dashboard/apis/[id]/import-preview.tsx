'use client';

import { type ReactNode, useEffect, useRef } from 'react';
import { Badge, type Tone } from '@/components/ui/badge';
import { Notice } from '@/components/ui/notice';
import { type ApiRoute, routeName } from '@/core/checking/routes/route';
import { changesInWords, termsInWords } from '@/core/resources/apis/helpers/route-words';
import type { DocumentImportView } from '@/core/resources/apis/openapi/import-schemas';

const TONES = { Removed: 'danger', Changed: 'warning', Added: 'success' } satisfies Record<string, Tone>;

interface Row {
  kind: keyof typeof TONES;
  route: ApiRoute;
  before?: ApiRoute;
}

export function ImportPreview({ preview }: { preview: DocumentImportView }): ReactNode {
  const summary = useRef<HTMLParagraphElement>(null);
  // The button that had the focus is gone.
  useEffect(() => summary.current?.focus(), []);
  const rows = [
    ...preview.removed.map((route): Row => ({ kind: 'Removed', route })),
    ...preview.changed.map(({ before, after }): Row => ({ kind: 'Changed', route: after, before })),
    ...preview.added.map((route): Row => ({ kind: 'Added', route })),
  ].sort((a, b) => Number(opens(b)) - Number(opens(a)));
  return (
    <>
      <p ref={summary} tabIndex={-1} className="wrap-anywhere outline-none">
        <bdi className="font-medium">
          {[preview.title ?? 'Untitled', preview.version].filter(Boolean).join(' ')}
        </bdi>
        : {changesInWords(preview)}
      </p>
      {preview.warnings.map((warning) => (
        <Notice key={warning} tone="warning">
          {warning}
        </Notice>
      ))}
      {rows.length > 0 && (
        <ul aria-label="Changes" tabIndex={0} className="max-h-80 divide-y overflow-y-auto rounded-lg border">
          {rows.map(({ kind, route, before }) => (
            <li
              key={kind + routeName(route)}
              className="grid grid-cols-[4.5rem_minmax(0,1fr)] items-baseline gap-2 px-3 py-2"
            >
              <span>
                <Badge tone={TONES[kind]}>{kind}</Badge>
              </span>
              <span className="wrap-anywhere">
                <code>{routeName(route)}</code>
                <span className="block text-xs text-muted first-letter:uppercase">
                  {termsInWords(route)}
                  {before && ` (was: ${termsInWords(before)})`}
                </span>
              </span>
            </li>
          ))}
        </ul>
      )}
    </>
  );
}

/** These are listed first, because a warning names only a few of them. */
function opens({ kind, route }: Row): boolean {
  return kind !== 'Removed' && route.public === true;
}
