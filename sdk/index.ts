export type { CheckOptions, GuardOptions, Outcome, PublicGuardOptions } from './check-request';
export {
  type ChargingClient,
  type ClientOptions,
  createClient,
  type KeywardClient,
  type ReserveInput,
  type SettleInput,
  type Settlement,
  type VerifyInput,
} from './client';
export { isKeywardError, KeywardError, type KeywardErrorCode } from './errors';
export { type ExpressGuard, expressGuard, type ExpressRequest, type ExpressResponse } from './express';
export { type HonoContext, type HonoGuard, honoGuard } from './hono';
export { type NextGuard, nextGuard } from './next';
export type { Refusal } from './refusals';
export type {
  Budget,
  Credits,
  RefusalReason,
  RefusedVerdict,
  ReservedVerdict,
  Standing,
  ValidVerdict,
  Verdict,
  VerdictCode,
} from './verdict';
