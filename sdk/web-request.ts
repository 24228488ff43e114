import type { Refusal } from './refusals';
import type { Incoming } from './request-facts';

/** A web `Request` has no address, and its `X-Forwarded-For` is whatever the client wrote. */
export function describeRequest({ method, url, headers }: Request): Incoming {
  return { method, target: url, header: (name) => headers.get(name) ?? undefined };
}

export function refusalResponse({ status, headers, body }: Refusal): Response {
  return new Response(JSON.stringify(body), { status, headers });
}

/** A copy, since a redirect's or a fetched response's headers are immutable. A later check's headers stay. */
export function withHeaders(response: Response, headers: Record<string, string>): Response {
  const missing = Object.entries(headers).filter(([name]) => !response.headers.has(name));
  if (missing.length === 0) return response;
  const copy = new Response(response.body, response);
  for (const [name, value] of missing) copy.headers.set(name, value);
  return copy;
}
