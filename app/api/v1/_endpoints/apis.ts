import { asArray, type Endpoint, endpoint } from '@/app/_rest/endpoint';
import { apiView } from '@/core/apis/api-view';
import { createApi } from '@/core/apis/create-api';
import { deleteApi } from '@/core/apis/delete-api';
import { getApi } from '@/core/apis/get-api';
import { listApis } from '@/core/apis/list-apis';
import { updateApi } from '@/core/apis/update-api';

export const apiEndpoints: Endpoint[] = [
  endpoint({
    route: 'POST /apis',
    summary: 'Add an API, which is live at once',
    operation: createApi,
    status: 201,
  }),
  endpoint({ route: 'GET /apis', summary: 'List APIs', operation: listApis, ...asArray(apiView) }),
  endpoint({ route: 'GET /apis/{id}', summary: 'Get an API', operation: getApi }),
  endpoint({ route: 'PATCH /apis/{id}', summary: 'Change an API', operation: updateApi }),
  endpoint({ route: 'DELETE /apis/{id}', summary: 'Delete an API', operation: deleteApi, status: 204 }),
];
