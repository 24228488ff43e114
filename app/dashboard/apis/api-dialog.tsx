'use client';

import type { ReactNode } from 'react';
import {
  CheckboxField,
  FieldRow,
  Collapsible,
  SelectField,
  TextareaField,
  TextField,
  typedNumber,
} from '@/components/forms/fields';
import type { Named } from '@/components/forms/record-field';
import type { Choice } from '@/components/ui/controls';
import { useDialogs } from '@/components/ui/dialog-host';
import { splitList } from '@/core/base/input/fields';
import {
  createApiInput,
  headersFromLines,
  splitKeySources,
  updateApiInput,
} from '@/core/resources/apis/helpers/api-schemas';
import type { ApiSummary } from '@/core/resources/apis/helpers/api-view';
import { DEFAULT_KEY_SOURCES } from '@/sdk/key-sources';
import { RecordDialog } from '../record-dialog';
import { createApiAction, updateApiAction } from './actions';
import { CallDialog } from './call-dialog';
import { CheckingFields } from './checking-fields';
import { TenantsField } from './tenants-field';

const PROFILES: Choice[] = [
  ['standard', 'Any API: check scopes'],
  ['meilisearch', 'Meilisearch: check actions and indexes'],
];

export function ApiDialog({
  api,
  tenants,
  onClose,
}: {
  api?: ApiSummary;
  tenants: Named[];
  onClose: () => void;
}): ReactNode {
  const show = useDialogs();
  const stored = api?.upstream_header_names.join(', ');
  return (
    <RecordDialog
      kind="API"
      id={api?.id}
      defaults={{
        slug: api?.slug ?? '',
        profile: api?.profile ?? 'standard',
        upstream_url: api?.upstream_url ?? '',
        mount_path: api?.mount_path ?? '',
        host: api?.host ?? '',
        keep_mount_path: api?.keep_mount_path ?? false,
        upstream_headers: '',
        clear_headers: false,
        timeout: api?.timeout ?? '30 seconds',
        cors_origins: api?.cors_origins.join(', ') ?? '*',
        tenants,
        key_sources: (api?.key_sources ?? DEFAULT_KEY_SOURCES).join(', '),
        strict_routes: api?.strict_routes ?? false,
        meter: api?.meter ?? 'requests',
        reserve: String(api?.reserve ?? 1),
        refund: api?.refund ?? 'unreached',
      }}
      toInput={(values) => ({
        slug: values.slug,
        profile: values.profile,
        upstream_url: values.upstream_url.trim() || null,
        mount_path: values.mount_path.trim() || null,
        host: values.host.trim() || null,
        keep_mount_path: values.keep_mount_path,
        upstream_headers:
          values.upstream_headers.trim() || values.clear_headers
            ? headersFromLines(values.upstream_headers.split('\n'))
            : undefined,
        timeout: values.timeout,
        cors_origins: splitList(values.cors_origins),
        tenant_ids: values.tenants.map(({ id }) => id),
        key_sources: splitKeySources(values.key_sources),
        strict_routes: values.strict_routes,
        meter: values.meter,
        reserve: typedNumber(values.reserve) ?? 1,
        refund: values.refund,
      })}
      createOnly={['slug']}
      create={{
        schema: createApiInput,
        action: createApiAction,
        onDone: (created) =>
          void (created.upstream_url && show((close) => <CallDialog api={created} onClose={close} />)),
      }}
      update={{ schema: updateApiInput, action: updateApiAction }}
      onClose={onClose}
    >
      {!api && (
        <TextField
          name="slug"
          label="Slug"
          placeholder="billing"
          autoCapitalize="none"
          hint="A short name for the API. It cannot be changed later."
        />
      )}
      <TextField
        name="upstream_url"
        label="Upstream URL"
        optional
        inputMode="url"
        placeholder="http://127.0.0.1:4000"
        hint="Where your server listens. Leave it empty if your own proxy or middleware checks the keys."
      />
      <SelectField name="profile" label="Profile" choices={PROFILES} />
      <FieldRow>
        <TextField
          name="mount_path"
          label="Mount path"
          optional
          placeholder="/billing"
          hint="The API’s path on the gateway. Defaults to the slug."
        />
        <TextField
          name="host"
          label="Host"
          optional
          placeholder="api.example.com"
          hint="Serve it under this host name only."
        />
      </FieldRow>
      <TextareaField
        name="upstream_headers"
        label="Upstream headers"
        optional
        spellCheck={false}
        className="font-mono"
        placeholder="Authorization: Bearer …"
        hint={
          stored
            ? `Stored: ${stored}. Anything typed here replaces them all.`
            : 'Enter one per line. They are stored encrypted, and never shown again.'
        }
      />
      {stored && <CheckboxField name="clear_headers" label="Remove the stored headers" />}
      <CheckingFields />
      <Collapsible title="More options" names={['tenant_ids', 'timeout', 'cors_origins']}>
        <CheckboxField name="keep_mount_path" label="Send the mount path to the upstream too" />
        <TenantsField />
        <FieldRow>
          <TextField name="timeout" label="Timeout" hint="How long to wait for a response to start." />
          <TextField
            name="cors_origins"
            label="CORS origins"
            hint="Origins that may call it from a browser."
          />
        </FieldRow>
      </Collapsible>
    </RecordDialog>
  );
}
