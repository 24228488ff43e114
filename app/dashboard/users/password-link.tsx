'use client';

import type { ReactNode } from 'react';
import { toast } from 'sonner';
import { Button } from '@/components/ui/button';
import { Copyable } from '@/components/ui/copy';
import { Dialog, DialogButtons } from '@/components/ui/dialog';
import { useDialogs } from '@/components/ui/dialog-host';
import { Notice } from '@/components/ui/notice';
import { Time } from '@/components/ui/time';
import type { PasswordLink } from '@/core/accounts/issue-password-link';

/** Returns a function that says that a link was mailed, or else hands it to the admin to pass on. */
export function useReportLink(): (link: PasswordLink, email: string) => void {
  const show = useDialogs();
  return ({ url, mail, expires_at }, email) => {
    if (url === null) return void toast.success(`Sent to ${email}`);
    const description: ReactNode = (
      <>
        With it, {email} chooses a password. It works once, and expires <Time value={expires_at} />.
      </>
    );
    show((close) => (
      <Dialog title="Pass this link on" description={description} onClose={close}>
        <div className="grid grid-cols-1 gap-3">
          {mail === 'failed' && (
            <Notice tone="warning">The mail could not be sent. The server’s log has the cause.</Notice>
          )}
          <Copyable label="link" text={url} />
          <DialogButtons>
            <Button variant="primary" onClick={close}>
              Done
            </Button>
          </DialogButtons>
        </div>
      </Dialog>
    ));
  };
}
