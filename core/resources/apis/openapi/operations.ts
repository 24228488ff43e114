import { counted } from '@/core/base/input/words';
import { MAX_ROUTES } from '@/core/checking/routes/route';
import { routeCost, TOO_MANY_ROUTES } from '../helpers/route-schemas';
import { asObject, badDocument, type JsonObject, shortened } from './document';
import { resolve } from './references';
import { type Access, readSecurity } from './security';

const METHODS = ['get', 'put', 'post', 'delete', 'options', 'head', 'patch', 'trace', 'query'];
const COST = 'x-keyward-cost';

/** What one operation of a document means for a route. */
export interface DocumentOperation {
  /** Such as "GET /orders", for messages. */
  name: string;
  method: string;
  /** As the document writes it. */
  path: string;
  /** The `servers` that apply to it. */
  servers: unknown;
  access: Access;
  cost: number | undefined;
  /** It has a cost although its `security` asks for no key, so it was not made public. */
  paidButOpen: boolean;
}

export function readOperations(document: JsonObject): DocumentOperation[] {
  const paths = Object.entries(resolve(document, document.paths, '"paths"')).filter(
    ([path]) => !path.startsWith('x-'),
  );
  if (paths.length > MAX_ROUTES)
    throw badDocument(`The document has ${counted(paths.length, 'path')}. ${TOO_MANY_ROUTES}`);
  const found = paths.flatMap(([path, value]) => {
    const item = resolve(document, value, `The path ${shortened(path)}`);
    const others = Object.entries(asObject(item.additionalOperations));
    return [
      ...Object.entries(item).filter(([field]) => METHODS.includes(field.toLowerCase())),
      ...others,
    ].map(([method, operation]) => ({ method: method.toUpperCase(), path, item, operation }));
  });
  // Importing it would remove every route, which is more likely the wrong file than the intention.
  if (found.length === 0) throw badDocument('The document has no operations under "paths".');
  if (found.length > MAX_ROUTES)
    throw badDocument(`The document has ${counted(found.length, 'operation')}. ${TOO_MANY_ROUTES}`);

  let inherited: Access | undefined;
  return found.map(({ method, path, item, operation: value }) => {
    const name = shortened(`${method} ${path}`);
    if (!/^[A-Z-]{1,32}$/.test(method)) throw badDocument(`${name} does not have a valid HTTP method.`);
    const operation = resolve(document, value, name);
    // OpenAPI has no `security` on a path. Ignoring one there would open what its author meant to close.
    const onPath = readSecurity(item.security, name);
    const own = readSecurity(operation.security, name);
    const access =
      own ??
      (onPath && !onPath.public
        ? onPath
        : (inherited ??= readSecurity(document.security, 'the document') ?? {}));
    const ownCost = readCost(operation[COST], name);
    // An operation that is itself marked as public does not take on the cost of its path or document.
    const cost = own?.public ? ownCost : (ownCost ?? readCost(item[COST] ?? document[COST], name));
    const paidButOpen = Boolean(access.public && cost);
    const servers = [operation, item, document]
      .map((it) => it.servers)
      .find((it) => Array.isArray(it) && it.length > 0);
    return { name, method, path, servers, access: paidButOpen ? {} : access, cost, paidButOpen };
  });
}

function readCost(value: unknown, name: string): number | undefined {
  if (value === undefined || value === null) return undefined;
  const { data, error } = routeCost.safeParse(
    typeof value === 'string' && /^\d+$/.test(value) ? Number(value) : value,
  );
  if (error) throw badDocument(`The ${COST} of ${name} cannot be used. ${error.issues[0]?.message ?? ''}`);
  return data;
}
