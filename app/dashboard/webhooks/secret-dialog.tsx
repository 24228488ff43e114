'use client';

import type { ReactNode } from 'react';
import { Button } from '@/components/ui/button';
import { Copyable } from '@/components/ui/copy';
import { Dialog, DialogButtons } from '@/components/ui/dialog';
import { useDialogs } from '@/components/ui/dialog-host';

/** Returns a function that shows a webhook's new secret. */
export function useShowSecret(): (result: { secret?: string; id: string }) => void {
  const show = useDialogs();
  return ({ secret }) => {
    if (secret) show((close) => <SecretDialog secret={secret} onClose={close} />);
  };
}

function SecretDialog({ secret, onClose }: { secret: string; onClose: () => void }): ReactNode {
  return (
    <Dialog
      wide
      title="Copy the signing secret"
      description="This is the only time it is shown. With it, any Standard Webhooks library checks that a delivery is from Keyward."
      onClose={onClose}
    >
      <Copyable label="signing secret" text={secret} />
      <div className="mt-3">
        <DialogButtons>
          <Button variant="primary" onClick={onClose}>
            Done
          </Button>
        </DialogButtons>
      </div>
    </Dialog>
  );
}
