import { NextRequest } from 'next/server';
import NextAuth from 'next-auth';
import { authOptions } from '@/app/_auth/auth-options';
import { readBody } from '@/app/_rest/read-body';
import { mainApiError } from '@/app/_rest/responses';
import { KeywardError } from '@/core/errors';
import { publicError } from '@/core/public-error';
import { sharedRuntime } from '@/core/runtime';

const BODY_LIMIT = 16 * 1024;

async function handle(
  request: NextRequest,
  context: { params: Promise<{ nextauth: string[] }> },
): Promise<Response> {
  try {
    return (await NextAuth(await withCheckedBody(request), context, authOptions())) as Response;
  } catch (error) {
    return mainApiError(publicError(error, sharedRuntime().log));
  }
}

/** next-auth would read a body of any size, and throws on malformed JSON. Its own client only sends forms. */
async function withCheckedBody(request: NextRequest): Promise<NextRequest> {
  if (request.method !== 'POST') return request;
  if (request.headers.get('content-type')?.includes('json')) {
    throw new KeywardError('VALIDATION_ERROR', 'Send this as a form (application/x-www-form-urlencoded).');
  }
  return new NextRequest(request.url, {
    method: 'POST',
    headers: request.headers,
    body: await readBody(request, BODY_LIMIT),
  });
}

export { handle as GET, handle as POST };
