import { operators } from '@/core/operations/access-rules';
import { command } from '@/core/operations/operation';
import { apiAudit } from './helpers/api-audit';
import { findApi, lockApis } from './helpers/api-columns';
import { apiWarnings } from './helpers/api-warnings';
import { compareRoutes } from './helpers/route-changes';
import { routesOf } from './helpers/route-schemas';
import { assertTakesRoutes, storeRoutes } from './helpers/store-routes';
import { changeWarnings } from './openapi/change-warnings';
import { badDocument } from './openapi/document';
import { keySourceWarnings, scopeDescriptions, titleAndVersion } from './openapi/document-facts';
import { documentImportView, importDocumentInput } from './openapi/import-schemas';
import { readOperations } from './openapi/operations';
import { parseDocument } from './openapi/parse-document';
import { readText } from './openapi/read-text';
import { toRoutes } from './openapi/to-routes';
import { withoutKeys } from './openapi/without-keys';

/** Replaces an API's routes with those of an OpenAPI document and stores it or, with `dry_run`, previews that. */
export const importDocument = command({
  name: 'apis.importDocument',
  input: importDocumentInput,
  output: documentImportView,
  access: operators,
  audit: 'api.document_imported',
  async prepare(context, { id, file }) {
    const text = await readText(file);
    assertTakesRoutes(await findApi(context, id));
    const parsed = parseDocument(text);
    // The search for keys is the slow part, so a document that cannot be imported is refused before it.
    const operations = readOperations(parsed);
    const { document, warnings } = await withoutKeys(context, parsed);
    return {
      document,
      content: JSON.stringify(document),
      operations: document === parsed ? operations : readOperations(document),
      warnings,
    };
  },
  async run(context, { id, dry_run, base_path }, { document, content, operations, ...prepared }) {
    if (!dry_run) await lockApis(context);
    const api = await findApi(context, id);
    assertTakesRoutes(api);
    const defaultCost = api.meter === 'requests' ? 1 : api.reserve;
    const { routes, ...read } = toRoutes(operations, { api, defaultCost, basePath: base_path });
    if (routes.length === 0)
      throw badDocument(`None of the operations can be a route. ${read.warnings.join(' ')}`);
    const old = routesOf(api);
    const changes = compareRoutes(old, routes);
    const warnings = [
      ...changeWarnings(changes, { old, next: routes, isStrict: api.strictRoutes, defaultCost }),
      ...read.warnings,
      ...apiWarnings(api, routes),
      ...keySourceWarnings(document, api.keySources),
      ...prepared.warnings,
    ];
    const info = titleAndVersion(document);
    const result = { dry_run, ...info, ...changes, warnings, routes };
    if (dry_run) return { result, audit: null, stale: [] };

    const after = await storeRoutes(context, api, routes);
    const stored = {
      ...info,
      content,
      scopeDescriptions: scopeDescriptions(document),
      importedAt: context.now,
    };
    await context.db.apiDocument.upsert({
      where: { apiId: id },
      create: { apiId: id, ...stored },
      update: stored,
      select: { apiId: true },
    });
    return { result, audit: apiAudit(api, { before: api, after }, { document: info }), stale: ['apis'] };
  },
});
