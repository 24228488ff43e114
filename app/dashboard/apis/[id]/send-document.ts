import type { ActionError, ActionResult } from '@/components/forms/action';
import type { UserInputOf } from '@/core/operations/operation-input';
import type { importDocument } from '@/core/resources/apis/import-document';
import type { DocumentImportView } from '@/core/resources/apis/openapi/import-schemas';

export type ImportRequest = Pick<UserInputOf<typeof importDocument>, 'id' | 'base_path'> & {
  bytes: ArrayBuffer;
};

/** This calls the REST route, because a document may be larger than a server action accepts. */
export async function sendDocument(
  { id, base_path, bytes }: ImportRequest,
  { dryRun }: { dryRun: boolean },
): Promise<ActionResult<DocumentImportView>> {
  const query = new URLSearchParams({ dry_run: String(dryRun), base_path: base_path ?? '' }).toString();
  const response = await fetch(`/api/v1/apis/${id}/openapi?${query}`, { method: 'PUT', body: bytes }).catch(
    () => null,
  );
  const body: unknown = await response?.json().catch(() => null);
  if (response?.ok && body) return { value: body as DocumentImportView };
  const { error } = (body ?? {}) as { error?: ActionError };
  if (error?.message) return { error };
  return response?.status === 413
    ? {
        error: {
          code: 'PAYLOAD_TOO_LARGE',
          message: 'A proxy in front of Keyward refuses a file of this size.',
        },
      }
    : { error: { code: 'UNAVAILABLE', message: 'The server did not answer. Check your connection.' } };
}
