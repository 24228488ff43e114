import { json } from '@/app/_rest/responses';
import { openApiDocument } from '@/app/api-reference/openapi-document';
import { sharedRuntime } from '@/core/runtime';

export function GET(): Response {
  return json(200, { ...openApiDocument(), servers: [{ url: sharedRuntime().settings.publicUrl }] });
}

export const dynamic = 'force-dynamic';
