'use client';

import type { ReactNode } from 'react';
import { redeemPasswordLinkAction } from '@/app/_operations/account-actions';
import { NewPasswordField } from '@/components/account/new-password-field';
import { Form, FormButtons, Submit } from '@/components/forms/form';
import { setPasswordInput } from '@/core/accounts/account-schemas';
import { enter, startSession } from '../start-session';

export function SetPasswordForm({ token }: { token: string }): ReactNode {
  return (
    <Form
      schema={setPasswordInput}
      defaults={{ token, password: '' }}
      action={redeemPasswordLinkAction}
      onDone={({ email }, { password }) => startSession({ email, password }).then(() => enter())}
    >
      <NewPasswordField />
      <FormButtons>
        <Submit wide>Save and sign in</Submit>
      </FormButtons>
    </Form>
  );
}
