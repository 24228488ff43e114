'use server';

import { action } from '@/app/_operations/action';
import { createPlan } from '@/core/plans/create-plan';
import { deletePlan } from '@/core/plans/delete-plan';
import { listPlans } from '@/core/plans/list-plans';
import { updatePlan } from '@/core/plans/update-plan';

export const listPlansAction = action(listPlans);
export const createPlanAction = action(createPlan);
export const updatePlanAction = action(updatePlan);
export const deletePlanAction = action(deletePlan);
