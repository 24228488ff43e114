import { asArray, type Endpoint, endpoint } from '@/app/_rest/endpoint';
import { KeywardError } from '@/core/errors';
import { id } from '@/core/input/fields';
import { createKey } from '@/core/keys/create-key';
import { getKey } from '@/core/keys/get-key';
import { createKeyInput, rotateKeyInput } from '@/core/keys/key-schemas';
import { keyView } from '@/core/keys/key-view';
import { dormantKeyView, listDormantKeys } from '@/core/keys/list-dormant-keys';
import { listKeys } from '@/core/keys/list-keys';
import { revokeKey } from '@/core/keys/revoke-key';
import { rotateKey } from '@/core/keys/rotate-key';
import { updateKey } from '@/core/keys/update-key';

import { createDerivedKey } from '@/core/meilisearch/create-derived-key';

export const keyEndpoints: Endpoint[] = [
  endpoint({
    route: 'POST /api-keys',
    summary: 'Create a key',
    operation: createKey,
    status: 201,
    idempotent: true,
    accepts: createKeyInput.extend({
      tenant_id: id.nullable().describe('An operator may pass null for an instance-wide key.'),
    }),
    toInput: (fields) => ({ ...fields, marker: 'sk_live_' }),
  }),
  endpoint({
    route: 'POST /api-keys/meilisearch',
    summary: 'Create a Meilisearch key, with limits and restrictions',
    operation: createDerivedKey,
    status: 201,
  }),
  endpoint({ route: 'GET /api-keys', summary: 'List keys', operation: listKeys, ...asArray(keyView) }),
  endpoint({
    route: 'GET /api-keys/dormant',
    summary: 'List active keys that have not been used for some days',
    operation: listDormantKeys,
    ...asArray(dormantKeyView),
  }),
  endpoint({
    route: 'POST /api-keys/{id}/rotate',
    summary: 'Replace a key with a new one',
    operation: rotateKey,
    status: 201,
    idempotent: true,
    accepts: rotateKeyInput,
    toInput: (fields) => ({ ...fields, marker: 'sk_live_' }),
  }),
  endpoint({ route: 'GET /api-keys/{id}', summary: 'Get a key', operation: getKey }),
  endpoint({ route: 'PATCH /api-keys/{id}', summary: 'Change a key', operation: updateKey }),
  endpoint({
    route: 'DELETE /api-keys/{id}',
    summary: 'Revoke a key',
    operation: revokeKey,
    status: 204,
    toReply({ already_revoked }) {
      if (already_revoked) throw new KeywardError('NOT_FOUND', 'This API key is already revoked.');
      return {};
    },
  }),
];
