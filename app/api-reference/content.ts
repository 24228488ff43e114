import type { z } from 'zod';
import type { ZodOpenApiContentObject } from 'zod-openapi';

export function asJson(schema: z.ZodType): { content: ZodOpenApiContentObject } {
  return { content: { 'application/json': { schema } } };
}

export function asFile(types: string[]): { content: ZodOpenApiContentObject } {
  const schema = { type: 'string', format: 'binary' } as const;
  return { content: Object.fromEntries(types.map((type) => [type, { schema }])) };
}
