'use client';

import type { ReactNode } from 'react';
import { completeSetupAction } from '@/app/_operations/account-actions';
import { NewPasswordField } from '@/components/account/new-password-field';
import { TextField } from '@/components/forms/fields';
import { Form, FormButtons, Submit } from '@/components/forms/form';
import { setupInput } from '@/core/accounts/account-schemas';
import { enter, startSession } from '../start-session';

export function SetupForm({ token }: { token: string }): ReactNode {
  return (
    <Form
      schema={setupInput}
      defaults={{ token, name: '', email: '', password: '' }}
      action={completeSetupAction}
      onDone={({ email }, { password }) => startSession({ email, password }).then(() => enter())}
    >
      <TextField name="name" label="Name" optional autoComplete="name" autoFocus />
      <TextField name="email" label="Email" inputMode="email" autoCapitalize="none" autoComplete="username" />
      <NewPasswordField />
      <FormButtons>
        <Submit wide>Create account</Submit>
      </FormButtons>
    </Form>
  );
}
