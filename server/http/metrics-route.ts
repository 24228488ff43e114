import type { IncomingMessage, ServerResponse } from 'node:http';
import { notFound } from '@/core/errors';
import type { Runtime } from '@/core/runtime';
import type { Settings } from '../settings';

export function metricsRoute(
  runtime: Runtime,
  settings: Settings,
): (request: IncomingMessage, response: ServerResponse) => Promise<void> {
  void [runtime, settings];
  return () => Promise.reject(notFound('Route'));
}
