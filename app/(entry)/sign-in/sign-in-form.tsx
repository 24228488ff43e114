'use client';

import type { ReactNode } from 'react';
import { TextField } from '@/components/forms/fields';
import { Form, FormButtons, Submit } from '@/components/forms/form';
import { signInInput } from '@/core/accounts/account-schemas';
import { enter, startSession } from '../start-session';

export function SignInForm({ destination }: { destination: string }): ReactNode {
  return (
    <Form
      schema={signInInput}
      defaults={{ email: '', password: '' }}
      action={startSession}
      // The sign-in page then asks for a second factor, or passes the user on.
      onDone={() => enter(`/sign-in?next=${destination}`)}
    >
      <TextField
        name="email"
        label="Email"
        inputMode="email"
        autoCapitalize="none"
        autoComplete="username"
        autoFocus
      />
      <TextField name="password" label="Password" type="password" autoComplete="current-password" />
      <FormButtons>
        <Submit wide>Sign in</Submit>
      </FormButtons>
    </Form>
  );
}
