import type { Source } from './source';

/** The output of `aws apigateway get-api-keys`, and the CSV format that API Gateway imports. */
export const aws: Source = {
  recognizes: (row) =>
    row.has('key', 'usagePlanIds') ||
    row.has('id', 'stageKeys') ||
    (row.has('id', 'enabled', 'createdDate', 'lastUpdatedDate') && !row.has('key') && !row.has('api_key')),
  keySources: ['header:x-api-key'],
  caveat:
    'API Gateway keeps throttling, quotas and the stages that a key may call in usage plans, which are not in this file. Until you restrict them, these keys work for all of the tenant’s APIs.',
  withoutKey: 'This key has no value. Run get-api-keys again with --include-values.',
  copied: { value: 'key', customerId: 'external_id', tags: 'metadata' },
  ignored: 'lastUpdatedDate',
  lost: {
    usagePlanIds:
      'The throttling, quota and stages of the key’s usage plans are not in the file. The key gets only the tenant’s default plan, and works for all of its APIs.',
    stageKeys: 'The key was limited to some stages. It works for all of the tenant’s APIs.',
  },
  withoutScopes: 'all',
};
