export type { CheckOptions, GuardOptions, Outcome } from './check-request';
export { type ClientOptions, createClient, type KeywardClient, type VerifyInput } from './client';
export { isKeywardError, KeywardError, type KeywardErrorCode } from './errors';
export { type ExpressGuard, expressGuard, type ExpressRequest, type ExpressResponse } from './express';
export { type HonoContext, type HonoGuard, honoGuard } from './hono';
export { type NextGuard, nextGuard } from './next';
export type { Refusal } from './refusals';
export type { RefusedVerdict, Standing, ValidVerdict, Verdict, VerdictCode } from './verdict';
