import { z } from 'zod';
import { operators } from '../access/rules';
import { paginate } from '../database/paginate';
import { containing } from '../database/search';
import { pageFields, pageOf, searchField } from '../input/paging';
import { query } from '../operations/operation';
import { apiView, toApiView } from './api-view';

export const listApis = query({
  name: 'apis.list',
  input: z.strictObject({ search: searchField, ...pageFields }),
  output: pageOf(apiView),
  access: operators,
  run: ({ db }, input) =>
    paginate(
      input,
      ({ where, ...page }) =>
        db.api.findMany({ ...page, where: { ...where, slug: containing(input.search ?? '') } }),
      toApiView,
    ),
});
