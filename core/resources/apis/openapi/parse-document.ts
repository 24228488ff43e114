import { CORE_SCHEMA, load, type LoadOptions, Type, YAMLException } from 'js-yaml';
import { isKeywardError } from '@/core/base/errors';
import { isObject } from '@/core/base/input/is-object';
import {
  badDocument,
  type JsonObject,
  MAX_DEPTH,
  MAX_DOCUMENT_BYTES,
  MAX_DOCUMENT_MIB,
  MAX_VALUES,
  shortened,
} from './document';

const TOO_DEEP = `The document is nested more than ${MAX_DEPTH} levels deep, or a YAML alias contains itself.`;
const TOO_MANY_VALUES = `The document has more than ${MAX_VALUES.toLocaleString('en')} values, counting each YAML alias as a copy.`;
const TOO_LONG = `With its YAML aliases written out, the document is larger than the limit of ${MAX_DOCUMENT_MIB} MiB.`;

/** JSON's types, so that a date stays text, and the `<<` with which many documents share their `security`. */
const SCHEMA = CORE_SCHEMA.extend({
  implicit: [new Type('tag:yaml.org,2002:merge', { kind: 'scalar', resolve: (text) => text === '<<' })],
});

/** Parses an OpenAPI 3 document. The result is a tree within the limits, so it is safe to walk and to serialize. */
export function parseDocument(text: string): JsonObject {
  if (text.trim() === '') throw badDocument('The document is empty.');
  const document = /^\s*\{/.test(text) ? parseJson(text) : parseYaml(text, 'YAML');
  assertWithinLimits(document);
  if (isObject(document) && 'swagger' in document && !('openapi' in document))
    throw badDocument(
      'This is a Swagger 2 document. Convert it to OpenAPI 3 first, for example with swagger2openapi.',
    );
  if (!isObject(document) || !('openapi' in document))
    throw badDocument(
      'This is not an OpenAPI document: it has no "openapi" field. Send the file’s own contents.',
    );
  const { openapi } = document;
  // YAML reads an unquoted 3.0 or 3.1 as a number.
  if ((typeof openapi !== 'string' && typeof openapi !== 'number') || !/^3(\.|$)/.test(String(openapi)))
    throw badDocument(
      'Only OpenAPI 3 can be imported. The field "openapi" must be a version such as "3.1.0".',
    );
  return document;
}

/** `JSON.parse` cannot be stopped, and takes seconds over millions of brackets. This takes milliseconds. */
function refuseHugeJson(text: string): void {
  let depth = 0;
  let commas = 0;
  let inString = false;
  for (let at = 0; at < text.length; at++) {
    const character = text[at];
    if (character === '"') inString = !inString;
    else if (inString) at += Number(character === '\\');
    else if (character === '}' || character === ']') depth--;
    else if ((character === '{' || character === '[') && ++depth > MAX_DEPTH) throw badDocument(TOO_DEEP);
    else if (character === ',' && ++commas > MAX_VALUES) throw badDocument(TOO_MANY_VALUES);
  }
}

function parseJson(text: string): unknown {
  refuseHugeJson(text);
  try {
    return JSON.parse(text);
  } catch {
    // YAML may begin with a brace too. Its parser also accepts a trailing comma, and names the line of any other mistake.
    return parseYaml(text, 'JSON');
  }
}

/** With js-yaml, because the `yaml` package takes eight times as long, and a document may have many megabytes. */
function parseYaml(text: string, format: 'JSON' | 'YAML'): unknown {
  let steps = 0;
  // These stop the parser early. The exact limits are checked afterwards, so they leave room for its own steps.
  const options: LoadOptions & { maxDepth: number; maxTotalMergeKeys: number } = {
    schema: SCHEMA,
    maxDepth: 2 * MAX_DEPTH,
    maxTotalMergeKeys: MAX_VALUES,
    listener(event) {
      if (event === 'open' && ++steps > 3 * MAX_VALUES) throw badDocument(TOO_MANY_VALUES);
    },
  };
  try {
    return load(text, options);
  } catch (error) {
    if (isKeywardError(error)) throw error;
    if (!(error instanceof YAMLException)) throw badDocument(`The document is not valid ${format}.`);
    if (error.reason.includes('maxDepth')) throw badDocument(TOO_DEEP);
    if (error.reason.includes('maxTotalMergeKeys')) throw badDocument(TOO_MANY_VALUES);
    // The parser's whole message quotes the lines around the mistake, which may hold a key.
    const { mark } = error as Partial<YAMLException>;
    const place = mark ? ` at line ${mark.line + 1}` : '';
    throw badDocument(`The document is not valid ${format}${place}: ${shortened(error.reason)}.`);
  }
}

/** An alias is parsed as a reference, so a short document can stand for a huge or an endless one. */
function assertWithinLimits(document: unknown): void {
  let values = 0;
  let characters = 0;
  function visit(value: unknown, depth: number): void {
    if (++values > MAX_VALUES) throw badDocument(TOO_MANY_VALUES);
    if (typeof value === 'string') characters += value.length;
    if (characters > MAX_DOCUMENT_BYTES) throw badDocument(TOO_LONG);
    if (typeof value !== 'object' || value === null) return;
    if (depth > MAX_DEPTH) throw badDocument(TOO_DEEP);
    if (isObject(value)) for (const name of Object.keys(value)) characters += name.length;
    for (const inner of Array.isArray(value) ? value : Object.values(value)) visit(inner, depth + 1);
  }
  visit(document, 1);
}
