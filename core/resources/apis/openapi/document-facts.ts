import { formatKeySource, parseKeySource } from '@/sdk/key-sources';
import { asObject, type JsonObject, shortened } from './document';
import { pointedAt } from './references';

const MAX_DESCRIPTION_LENGTH = 300;

function schemesOf(document: JsonObject): JsonObject[] {
  return Object.values(asObject(asObject(document.components).securitySchemes))
    .map(asObject)
    .map((scheme) => (typeof scheme.$ref === 'string' ? asObject(pointedAt(document, scheme.$ref)) : scheme));
}

function textOf(value: unknown, max: number): string | null {
  return typeof value === 'string' || typeof value === 'number'
    ? shortened(String(value), max) || null
    : null;
}

export function titleAndVersion(document: JsonObject): { title: string | null; version: string | null } {
  const { title, version } = asObject(document.info);
  return { title: textOf(title, 200), version: textOf(version, 100) };
}

/** OpenAPI describes scopes only in the flows of an OAuth 2 scheme. */
export function scopeDescriptions(document: JsonObject): Record<string, string> {
  const described = schemesOf(document)
    .flatMap((scheme) => Object.values(asObject(scheme.flows)))
    .flatMap((flow) => Object.entries(asObject(asObject(flow).scopes)))
    .flatMap(([scope, value]) => {
      const description = textOf(value, MAX_DESCRIPTION_LENGTH);
      return description !== null && /^[!-~]{1,100}$/.test(scope) ? [[scope, description] as const] : [];
    });
  return Object.fromEntries(described);
}

/** Warns if a client that follows the document would send its key only where the API does not look. */
export function keySourceWarnings(document: JsonObject, keySources: string[]): string[] {
  const described = schemesOf(document).flatMap((scheme) => {
    const source = parseKeySource(keySourceOf(scheme));
    return source ? formatKeySource(source) : [];
  });
  const [first] = described;
  return first === undefined || described.some((source) => keySources.includes(source))
    ? []
    : [`The document has clients send their key as "${first}", which is not one of this API’s key sources.`];
}

function keySourceOf({ type, scheme, in: place, name }: JsonObject): string {
  if (type === 'http') return textOf(scheme, 20) ?? '';
  if (type !== 'apiKey') return type === 'oauth2' || type === 'openIdConnect' ? 'bearer' : '';
  // Many documents describe a bearer token as an API key in this header.
  const source = `${textOf(place, 20) ?? ''}:${textOf(name, 100) ?? ''}`;
  return source.toLowerCase() === 'header:authorization' ? 'bearer' : source;
}
