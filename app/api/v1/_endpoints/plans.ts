import { asArray, type Endpoint, endpoint } from '@/app/_rest/endpoint';
import { createPlan } from '@/core/plans/create-plan';
import { deletePlan } from '@/core/plans/delete-plan';
import { getPlan } from '@/core/plans/get-plan';
import { listPlans } from '@/core/plans/list-plans';
import { planView } from '@/core/plans/plan-view';
import { updatePlan } from '@/core/plans/update-plan';

export const planEndpoints: Endpoint[] = [
  endpoint({ route: 'POST /plans', summary: 'Create a plan', operation: createPlan, status: 201 }),
  endpoint({ route: 'GET /plans', summary: 'List plans', operation: listPlans, ...asArray(planView) }),
  endpoint({ route: 'GET /plans/{id}', summary: 'Get a plan', operation: getPlan }),
  endpoint({ route: 'PATCH /plans/{id}', summary: 'Change a plan', operation: updatePlan }),
  endpoint({
    route: 'DELETE /plans/{id}',
    summary: 'Delete a plan that nobody is on',
    operation: deletePlan,
    status: 204,
  }),
];
