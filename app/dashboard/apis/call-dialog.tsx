'use client';

import type { ReactNode } from 'react';
import { useKeyArea } from '@/components/keys/key-area';
import { CopyDialog } from '@/components/ui/copy-dialog';
import { type ApiSummary, gatewayUrlOf } from '@/core/resources/apis/helpers/api-view';
import { parseKeySource } from '@/sdk/key-sources';

export function CallDialog({ api, onClose }: { api: ApiSummary; onClose: () => void }): ReactNode {
  const url = gatewayUrlOf(api, useKeyArea().gatewayUrl) ?? '';
  return (
    <CopyDialog
      wide
      title={`Call ${api.slug} through the gateway`}
      description="Replace YOUR_KEY with a key, and add any path of your API to the URL."
      label="curl command"
      text={`curl -i ${withKey(url, api.key_sources)}`}
      onClose={onClose}
    >
      <p className="wrap-anywhere text-muted">
        Give callers this URL, and make sure that only Keyward can reach <code>{api.upstream_url}</code>.
      </p>
    </CopyDialog>
  );
}

/** curl's arguments for sending a key where this API looks for one. */
function withKey(url: string, keySources: string[]): string {
  const source = parseKeySource(
    keySources.includes('bearer') ? 'bearer' : (keySources.find((it) => it !== 'websocket') ?? 'bearer'),
  );
  if (source?.kind === 'header') return `"${url}" -H "${source.name}: YOUR_KEY"`;
  if (source?.kind === 'query') return `"${url}?${source.name}=YOUR_KEY"`;
  return source?.kind === 'basic'
    ? `"${url}" -u "YOUR_KEY:"`
    : `"${url}" -H "Authorization: Bearer YOUR_KEY"`;
}
