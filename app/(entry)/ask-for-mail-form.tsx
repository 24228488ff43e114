'use client';

import { type ReactNode, useState } from 'react';
import type { Action } from '@/components/forms/action';
import { TextField } from '@/components/forms/fields';
import { Form, FormButtons, Submit } from '@/components/forms/form';
import { Notice } from '@/components/ui/notice';
import { emailInput } from '@/core/accounts/account-schemas';

/** Asks for an address to send a link to. `sent` is what to say afterwards. */
export function AskForMailForm({ action, sent }: { action: Action<null>; sent: string }): ReactNode {
  const [asked, setAsked] = useState(false);
  if (asked) return <Notice tone="success">{sent}</Notice>;
  return (
    <Form schema={emailInput} defaults={{ email: '' }} action={action} onDone={() => setAsked(true)}>
      <TextField
        name="email"
        label="Email"
        inputMode="email"
        autoCapitalize="none"
        autoComplete="email"
        autoFocus
      />
      <FormButtons>
        <Submit wide>Send me a link</Submit>
      </FormButtons>
    </Form>
  );
}
