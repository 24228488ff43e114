import { z } from 'zod';
import type { ActionError, ActionResult } from '@/components/forms/action';
import { SECOND } from '@/core/base/clock';
import type { UserInputOf } from '@/core/operations/operation-input';
import { withOptionNames } from '@/core/workflows/imports/helpers/import-schemas';
import type { ImportView } from '@/core/workflows/imports/helpers/import-view';
import type { importKeys } from '@/core/workflows/imports/import-keys';

export const OPTION_LABELS = {
  date_order: 'Date order',
  time_zone: 'Time zone',
  encoding: 'Encoding',
  columns: 'Column names',
  from: 'Exported from',
  source_tenant: 'Tenant in the file',
  default_scopes: 'Default scopes',
  accept_losses: 'Accept',
  tenant_id: 'Tenant',
};

export function withLabels(message: string): string {
  return withOptionNames(message, (option) => `“${OPTION_LABELS[option]}”`);
}

export type ImportOptions = Omit<
  UserInputOf<typeof importKeys>,
  'file' | 'file_name' | 'dry_run' | 'accept_losses'
>;
type Answer = ActionResult<ImportView>;

interface Upload {
  file: File;
  signal: AbortSignal;
  onSent: (share: number) => void;
}

interface Confirmation {
  accept_losses: string[];
}

const errorAnswer = z.object({ error: z.custom<ActionError>((error) => typeof error === 'object') });

/**
 * This page calls the REST routes. A server action can neither stream a file nor run beside another, and only
 * XMLHttpRequest tells how much has been sent.
 */
function send(method: string, path: string, body?: Upload | Confirmation): Promise<Answer> {
  const upload = body && 'file' in body ? body : undefined;
  const request = new XMLHttpRequest();
  request.open(method, `/api/v1/imports${path}`);
  request.responseType = 'json';
  if (upload) {
    request.upload.onprogress = ({ loaded, total }) => upload.onSent(loaded / total);
    upload.signal.addEventListener('abort', () => request.abort());
  } else if (body) request.setRequestHeader('content-type', 'application/json');
  return new Promise((resolve) => {
    request.onloadend = () => {
      const ok = request.status >= 200 && request.status < 300;
      resolve(ok ? { value: request.response as ImportView } : { error: errorOf(request, upload) });
    };
    request.send(upload?.file ?? JSON.stringify(body));
  });
}

function errorOf({ status, response }: XMLHttpRequest, upload: Upload | undefined): ActionError {
  const { error } = errorAnswer.safeParse(response).data ?? {};
  if (error) {
    const details = error.details?.map((it) => ({ ...it, message: withLabels(it.message) }));
    return { ...error, message: withLabels(error.message), details };
  }
  if (status === 413)
    return { code: 'PAYLOAD_TOO_LARGE', message: 'A proxy in front of Keyward refuses a file of this size.' };
  let message = 'The server did not answer. Check your connection.';
  if (upload?.signal.aborted) message = 'The upload was cancelled.';
  // Browsers refuse to send a file that was saved again after it was chosen.
  else if (upload) message = 'The file could not be sent. If it has changed, choose it again.';
  return { code: 'UNAVAILABLE', message };
}

export function requestPreview(options: ImportOptions, upload: Upload): Promise<Answer> {
  const input: Omit<UserInputOf<typeof importKeys>, 'file'> = {
    dry_run: 'true',
    file_name: upload.file.name,
    ...options,
  };
  const query = new URLSearchParams();
  for (const [name, value] of Object.entries(input)) if (value) query.set(name, String(value));
  return send('POST', `?${query.toString()}`, upload);
}

/** A leftover preview is deleted when it expires, so a failure here does not matter. */
export function discardPreview({ id }: ImportView): void {
  void send('DELETE', `/${id}`);
}

/**
 * Accepts all of the preview's losses. A proxy may time out while a long import continues, so the import's record
 * decides whether it succeeded.
 */
export async function confirmPreview(
  { id, losses }: ImportView,
  onRows: (done: number) => void,
): Promise<Answer> {
  const confirming = send('POST', `/${id}/confirm`, { accept_losses: losses.map(({ name }) => name) });
  const pause = (): Promise<undefined> =>
    new Promise((resolve) => setTimeout(() => resolve(undefined), SECOND / 2));
  for (;;) {
    const answer = await Promise.race([confirming, pause()]);
    if (answer?.value) return answer;
    if (answer) await pause();
    const { value } = await send('GET', `/${id}`);
    if (value?.status === 'completed') return { value };
    if (value?.status === 'importing') onRows(value.processed_rows);
    else if (answer) return answer;
  }
}
