'use client';

import type { ReactNode } from 'react';
import { TextField } from '../forms/fields';

export function CodeField({
  hint = 'From your authenticator app, or one of your recovery codes.',
}: {
  hint?: string;
}): ReactNode {
  return (
    <TextField
      name="code"
      label="Code"
      hint={hint}
      autoComplete="one-time-code"
      autoCapitalize="none"
      spellCheck={false}
      className="font-mono"
      autoFocus
    />
  );
}
