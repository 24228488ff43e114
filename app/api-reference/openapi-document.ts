import { z } from 'zod';
import { createDocument, type ZodOpenApiOperationObject, type ZodOpenApiPathsObject } from 'zod-openapi';
import { verdictView, verifyInput } from '@/core/verification/verify-api';
import packageJson from '@/package.json';
import type { Endpoint } from '../_rest/endpoint';
import { splitRoute } from '../_rest/match-route';
import type { Surface } from '../_rest/surface';
import { adminKeysApi } from '../admin/keys/admin-keys-api';
import { errorDocument } from '../admin/keys/json-api';
import { mainApi } from '../api/v1/_endpoints/main-api';
import { ownKeysApi } from '../v1/users/keys/own-keys-api';

import { asFile, asJson } from './content';
import { MEILISEARCH_PATHS } from './meilisearch-paths';

export const SURFACES = [mainApi, ownKeysApi, adminKeysApi];

const health = (summary: string): ZodOpenApiOperationObject => ({
  tags: ['Server'],
  summary,
  security: [],
  responses: {
    default: { description: '200 if so, otherwise 503.', ...asJson(z.object({ status: z.string() })) },
  },
});

/** The routes that the server answers itself, and so have no endpoint to be described from. */
const SERVER_PATHS: ZodOpenApiPathsObject = {
  '/api/v1/verify': {
    post: {
      tags: ['Checking keys'],
      operationId: 'verify',
      summary: 'Check a key that your server was sent',
      description: 'The caller needs the scope "verify". Every verdict is a 200.',
      requestBody: { required: true, ...asJson(verifyInput) },
      responses: {
        200: { description: 'The verdict.', ...asJson(verdictView) },
        default: { description: 'An error.', ...asJson(mainApi.errorSchema) },
      },
    },
  },
  '/api/v1/auth': {
    get: {
      tags: ['Checking keys'],
      operationId: 'auth',
      summary: 'Check this request’s own key, for a reverse proxy',
      description: 'It takes any method.',
      requestParams: {
        query: z.object({
          api: z.string().optional().describe('The slug of the API that is being called.'),
          check: z
            .literal('key')
            .optional()
            .describe('Leaves scopes out, so that the two headers are not needed.'),
          mode: z
            .literal('nginx')
            .optional()
            .describe('Refuses with 401 or 403 only, and gives the true status in X-Keyward-Status.'),
        }),
        header: z.object({
          'X-Forwarded-Method': z.string().optional(),
          'X-Forwarded-Uri': z.string().optional(),
        }),
      },
      responses: {
        200: {
          description: 'Allowed. The X-Keyward-* headers say who is calling. Only check=key gets a body.',
          ...asJson(verdictView.pick({ valid: true, code: true, key_id: true })),
        },
        default: { description: 'Refused.', ...asJson(errorDocument) },
      },
    },
  },
  '/api/v1/openapi.json': {
    get: {
      tags: ['Server'],
      summary: 'This document',
      security: [],
      responses: { 200: { description: 'OpenAPI 3.1.', ...asJson(z.looseObject({})) } },
    },
  },
  '/metrics': {
    get: {
      tags: ['Server'],
      summary: 'This server’s metrics, for Prometheus',
      description: 'The credential is KEYWARD_METRICS_TOKEN, or an instance-wide key with the scope "admin".',
      responses: {
        200: { description: 'The metrics.', ...asFile(['text/plain']) },
        default: { description: 'An error.', ...asJson(mainApi.errorSchema) },
      },
    },
  },
  '/healthz': { get: health('Whether the process is alive') },
  '/readyz': { get: health('Whether the database answered within the last lease') },
};

let document: ReturnType<typeof createDocument> | undefined;

/** Every REST route, described from the schemas that validate it. */
export function openApiDocument(): ReturnType<typeof createDocument> {
  return (document ??= createDocument({
    openapi: '3.1.0',
    info: { title: 'Keyward', version: packageJson.version },
    security: [{ bearer: [] }, { header: [] }],
    components: {
      securitySchemes: {
        bearer: { type: 'http', scheme: 'bearer' },
        header: { type: 'apiKey', in: 'header', name: 'X-API-Key' },
      },
    },
    paths: { ...surfacePaths(), ...MEILISEARCH_PATHS, ...SERVER_PATHS },
  }));
}

function surfacePaths(): ZodOpenApiPathsObject {
  const paths: ZodOpenApiPathsObject = {};
  for (const surface of SURFACES) {
    for (const endpoint of surface.endpoints) {
      const { method, path } = splitRoute(endpoint);
      const fullPath = surface.basePath + path.replace(/\/$/, '');
      paths[fullPath] = { ...paths[fullPath], [method.toLowerCase()]: describe(surface, endpoint) };
    }
  }
  return paths;
}

function describe(surface: Surface, endpoint: Endpoint): ZodOpenApiOperationObject {
  const { method, path } = splitRoute(endpoint);
  const { operation, status = 200, uploads, downloads } = endpoint;
  const fields = Object.entries((endpoint.accepts ?? operation.input).shape);
  const inPath = fields.filter(([name]) => path.includes(`{${name}}`));
  const others = fields.filter((field) => !inPath.includes(field) && !(uploads && field[0] === 'file'));
  const inQuery = method === 'GET' || method === 'DELETE' || uploads !== undefined;
  const answer = downloads ? asFile([downloads]) : asJson(endpoint.returns ?? operation.output);
  const idempotencyKey = z
    .string()
    .max(255)
    .optional()
    .describe('For a day, a retry makes no second key, and its 409 names the first.');
  return {
    tags: [surface === mainApi ? `/api/v1/${path.split('/')[1]}` : surface.basePath],
    operationId: `${method} ${surface.basePath}${path}`
      .toLowerCase()
      .match(/[a-z\d]+/g)
      ?.join('_'),
    summary: endpoint.summary,
    ...(endpoint.open && { security: [] }),
    ...(uploads && { requestBody: asFile(uploads) }),
    requestParams: {
      path: z.object(Object.fromEntries(inPath)),
      ...(inQuery && { query: z.object(Object.fromEntries(others)) }),
      ...(endpoint.idempotent && { header: z.object({ 'Idempotency-Key': idempotencyKey }) }),
    },
    ...(!inQuery && others.length > 0 && { requestBody: asJson(z.strictObject(Object.fromEntries(others))) }),
    responses: {
      [status]: { description: 'Done.', ...(status !== 204 && answer) },
      default: { description: 'An error.', ...asJson(surface.errorSchema) },
    },
  };
}
