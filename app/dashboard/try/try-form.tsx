'use client';

import { type ReactNode, useState } from 'react';
import { FieldRow, SelectField, TextField } from '@/components/forms/fields';
import { Form, Submit } from '@/components/forms/form';
import { Chips } from '@/components/ui/badge';
import { ButtonRow } from '@/components/ui/button';
import { Card, Facts, Muted } from '@/components/ui/card';
import { Link } from '@/components/ui/link';
import { Notice } from '@/components/ui/notice';
import { Time } from '@/components/ui/time';
import { counted } from '@/core/base/input/words';
import { VERDICT_STATUS } from '@/core/checking/verification/verdict';
import { verifyInput } from '@/core/checking/verification/verify-schemas';
import type { ResultOf } from '@/core/operations/operation';
import type { tryKey } from '@/core/resources/keys/try-key';
import { tryKeyAction } from './actions';

type TryResult = ResultOf<typeof tryKey>;

const METHODS = ['GET', 'POST', 'PUT', 'PATCH', 'DELETE', 'HEAD', 'OPTIONS'].map(
  (method) => [method, method] as const,
);

// Without a key, the form can still show whether an API's route is public.
const schema = verifyInput.refine(({ key, api }) => key !== '' || api !== '', {
  path: ['key'],
  error: 'This is required.',
});

export function TryForm(): ReactNode {
  const [trial, setTrial] = useState<TryResult>();
  return (
    <div className="grid grid-cols-1 items-start gap-4 xl:grid-cols-2">
      <Card title="Request">
        <Form
          schema={schema}
          defaults={{ key: '', method: 'GET', path: '/', api: '', ip: '', referer: '' }}
          toInput={(values) => ({ ...values, key: values.key.replace(/^\s*bearer\s+/i, '') })}
          action={tryKeyAction}
          onDone={setTrial}
        >
          <TextField
            name="key"
            label="Key"
            placeholder="Paste a whole key"
            spellCheck={false}
            className="font-mono"
          />
          <FieldRow>
            <SelectField name="method" label="Method" choices={METHODS} />
            <TextField
              name="path"
              label="Path"
              spellCheck={false}
              hint="What follows the API’s mount path."
            />
          </FieldRow>
          <FieldRow>
            <TextField name="ip" label="Client IP address" optional placeholder="203.0.113.9" />
            <TextField
              name="api"
              label="API"
              optional
              placeholder="billing"
              hint="Its slug, to apply its routes."
            />
          </FieldRow>
          <TextField name="referer" label="Referrer" optional placeholder="https://app.example.com/" />
          <ButtonRow>
            <Submit>Try it</Submit>
          </ButtonRow>
        </Form>
      </Card>
      <Card title="Verdict">
        {trial ? <Verdict trial={trial} /> : <Muted>Fill in a request to see its verdict here.</Muted>}
      </Card>
    </div>
  );
}

function Verdict({ trial }: { trial: TryResult }): ReactNode {
  const left = (status: TryResult['budget']): ReactNode =>
    status ? (
      <>
        {status.remaining.toLocaleString('en')} of {status.limit.toLocaleString('en')} left
        {status.remaining < status.limit && status.reset_at && (
          <Muted>
            {' '}
            · more <Time value={status.reset_at} />
          </Muted>
        )}
      </>
    ) : (
      <Muted>None</Muted>
    );
  return (
    <div className="grid grid-cols-1 gap-4">
      <Notice tone={trial.valid ? 'success' : 'danger'}>
        {!trial.valid && 'Blocked: '}
        {trial.explanation}
      </Notice>
      <Facts
        facts={{
          Status: VERDICT_STATUS[trial.code],
          Route: trial.route_explanation ?? null,
          ...(trial.key_id && trial.public && { Key: 'It is ignored on this route.' }),
          ...(trial.key_id &&
            !trial.public && {
              Key: (
                <Link href={`/dashboard/keys/${trial.key_id}`} className="link">
                  Open its page
                </Link>
              ),
              'Its scopes': trial.scopes?.length ? <Chips values={trial.scopes} /> : null,
              'Rate limit': left(trial.rate_limit),
              'Monthly quota': trial.quota?.limit === 0 ? <Muted>Prepaid only</Muted> : left(trial.quota),
              ...(trial.credits && { Balance: counted(trial.credits.remaining, 'credit') }),
              ...(trial.budget && { Budget: left(trial.budget) }),
            }),
        }}
      />
    </div>
  );
}
