'use client';

import { type ReactNode, useEffect, useState } from 'react';
import { useFormContext } from 'react-hook-form';
import type { ActionResult } from '@/components/forms/action';
import { FieldRow, Collapsible, SelectField, TextField } from '@/components/forms/fields';
import { Form, Submit } from '@/components/forms/form';
import type { Chosen } from '@/components/forms/record-field';
import { Button, ButtonRow } from '@/components/ui/button';
import { FILE_TOO_LARGE, MAX_FILE_BYTES } from '@/core/workflows/imports/helpers/import-limits';
import { importKeysInput } from '@/core/workflows/imports/helpers/import-schemas';
import { SOURCE_LABELS } from '@/core/workflows/imports/sources/names';
import { TenantField } from '../record-fields';
import { FileDrop } from './file-drop';
import { ProgressBar } from './progress-bar';
import { type ImportOptions, OPTION_LABELS, requestPreview, withLabels } from './requests';
import type { Choices, Previewed } from './use-preview';

const DATE_ORDERS = [
  ['', 'Ask if it is unclear'],
  ['dmy', 'Day first (dmy): 31/01/2030'],
  ['mdy', 'Month first (mdy): 01/31/2030'],
  ['ymd', 'Year first (ymd): 30/01/31'],
] as const;

const SOURCES = [
  ['', 'Detect automatically'],
  ...Object.entries(SOURCE_LABELS),
  ['generic', 'Another system'],
] as const;

const FILE_OPTIONS = [
  'date_order',
  'time_zone',
  'columns',
  'encoding',
  'default_scopes',
  'source_tenant',
] as const;

const schema = importKeysInput.omit({ file: true, dry_run: true });
const DEFAULTS = {
  tenant: null as Chosen,
  from: '',
  source_tenant: '',
  default_scopes: '',
  date_order: '',
  time_zone: '',
  encoding: '',
  columns: '',
};

interface Props {
  isOperator: boolean;
  /** The options of the preview on screen, where some of them can be changed. */
  previewed: Choices | undefined;
  /** Called with no arguments when the previous preview is out of date. */
  onPreview: (previewed?: Previewed) => void;
}

export function UploadForm({ isOperator, previewed, onPreview }: Props): ReactNode {
  const [file, setFile] = useState<File>();
  const [sending, setSending] = useState<{ share: number; cancel: () => void }>();
  const [optionIsNeeded, setOptionIsNeeded] = useState(false);
  // Choices made in a preview apply to the next file too, so they must not be folded away.
  if (!optionIsNeeded && (previewed?.columns ?? previewed?.source_tenant)) setOptionIsNeeded(true);

  async function upload(options: ImportOptions): Promise<ActionResult<Omit<Previewed, 'tenantName'>>> {
    if (!file || file.size > MAX_FILE_BYTES) {
      const message = file ? FILE_TOO_LARGE : 'Choose a file.';
      return { error: { code: 'VALIDATION_ERROR', message, details: [{ field: 'file', message }] } };
    }
    const abort = new AbortController();
    const onSent = (share: number): void => setSending({ share, cancel: () => abort.abort() });
    onPreview();
    onSent(0);
    const answer = await requestPreview(options, { file, signal: abort.signal, onSent });
    setSending(undefined);
    const said = withLabels(JSON.stringify(answer.error ?? answer.value.problems));
    if (FILE_OPTIONS.some((name) => said.includes(`“${OPTION_LABELS[name]}”`))) setOptionIsNeeded(true);
    return answer.error ? answer : { value: { preview: answer.value, file, options } };
  }

  return (
    <Form
      schema={schema}
      defaults={DEFAULTS}
      toInput={({
        tenant,
        from,
        source_tenant,
        default_scopes,
        date_order,
        time_zone,
        encoding,
        columns,
      }) => ({
        tenant_id: tenant?.id,
        from: from || undefined,
        source_tenant: source_tenant.trim() || undefined,
        default_scopes: default_scopes.trim() || undefined,
        date_order: date_order || undefined,
        time_zone: time_zone.trim() || undefined,
        encoding: encoding.trim() || undefined,
        columns: columns.trim() || undefined,
      })}
      action={upload}
      onDone={(result, { tenant }) =>
        onPreview({ ...result, tenantName: isOperator ? (tenant?.name ?? 'the default tenant') : undefined })
      }
    >
      <FileDrop
        file={file}
        onChoose={(chosen) => {
          setFile(chosen);
          onPreview();
        }}
      />
      <SelectField name="from" label={OPTION_LABELS.from} choices={SOURCES} />
      {isOperator && <TenantField />}
      <FollowPreview previewed={previewed} />
      <Collapsible title="File options" names={[...FILE_OPTIONS]} open={optionIsNeeded}>
        <FieldRow>
          <SelectField name="date_order" label={OPTION_LABELS.date_order} choices={DATE_ORDERS} />
          <TextField name="time_zone" label={OPTION_LABELS.time_zone} optional placeholder="UTC" />
        </FieldRow>
        <FieldRow>
          <TextField
            name="columns"
            label={OPTION_LABELS.columns}
            optional
            placeholder="Client secret=key, role=ignore"
            spellCheck={false}
          />
          <TextField name="encoding" label={OPTION_LABELS.encoding} optional placeholder="Detected" />
        </FieldRow>
        <FieldRow>
          <TextField
            name="default_scopes"
            label={OPTION_LABELS.default_scopes}
            optional
            placeholder="*"
            hint="For keys that have none in the file."
            spellCheck={false}
          />
          <TextField
            name="source_tenant"
            label={OPTION_LABELS.source_tenant}
            optional
            hint="If the file has several, the one to import."
            spellCheck={false}
          />
        </FieldRow>
      </Collapsible>
      {sending && (
        <ProgressBar label={sending.share < 1 ? 'Uploading' : 'Checking every row'} share={sending.share} />
      )}
      <ButtonRow>
        {sending && <Button onClick={sending.cancel}>Cancel</Button>}
        <Submit>Preview</Submit>
      </ButtonRow>
    </Form>
  );
}

/** Keeps the choices made in the preview, so that they still apply when the file is previewed from this form again. */
function FollowPreview({ previewed }: Pick<Props, 'previewed'>): null {
  const { setValue } = useFormContext<typeof DEFAULTS>();
  useEffect(() => {
    if (!previewed) return;
    setValue('columns', previewed.columns ?? '');
    setValue('source_tenant', previewed.source_tenant ?? '');
  }, [previewed, setValue]);
  return null;
}
