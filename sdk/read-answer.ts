import { KeywardError, type KeywardErrorCode } from './errors';
import { fieldsOf, parseJson } from './json';

const MAX_QUOTED_CHARACTERS = 300;

/** The answer that a call should get, and the words for its errors. */
export interface Expected<Body> {
  /** Runs before `matches`. */
  adapt?: (body: unknown) => unknown;
  matches: (body: unknown) => body is Body;
  /** Completes "The answer is not …". */
  name: string;
  /** Completes "Keyward cannot … right now". */
  task: string;
  /** What it means if Keyward itself, and not a server at a mistaken URL, answers 404. */
  notFound?: Failure;
}

type Failure = [KeywardErrorCode, summary: string];

/** Reads the body of one of Keyward's responses. The errors that it throws never contain any of `secrets`. */
export function readAnswer<Body>(
  { status, text }: { status: number; text: string },
  expected: Expected<Body>,
  secrets: string[],
): Body {
  const body = parseJson(text);
  const answer = expected.adapt?.(body) ?? body;
  if (status === 200 && expected.matches(answer)) return answer;

  const { code: theirCode, message } = fieldsOf(fieldsOf(body).error);
  const [code, summary] = failureOf(status, theirCode, expected);
  const quoted = typeof message === 'string' ? ` ${without(secrets, message)}` : '';
  throw new KeywardError(code, `${summary} (HTTP ${status}).${quoted}`, status);
}

function failureOf(status: number, theirCode: unknown, { name, task, notFound }: Expected<unknown>): Failure {
  if ([401, 403, 429].includes(status))
    return ['CALLER_REJECTED', 'Keyward refused this server’s verify key'];
  if ([400, 413].includes(status)) return ['INVALID_REQUEST', 'Keyward refused the request as malformed'];
  if (status === 404 && theirCode === 'NOT_FOUND' && notFound) return notFound;
  if (status >= 500) return ['UNAVAILABLE', `Keyward cannot ${task} right now`];
  if (status >= 300 && status < 400)
    return ['BAD_RESPONSE', 'The answer is a redirect, which is not followed'];
  return ['BAD_RESPONSE', `The answer is not ${name}`];
}

/** The longest secret is masked first. Otherwise a secret that contains another would be only partly masked. */
function without(secrets: string[], message: string): string {
  return secrets
    .filter(Boolean)
    .sort((a, b) => b.length - a.length)
    .reduce((text, secret) => text.replaceAll(secret, '[key]'), message)
    .slice(0, MAX_QUOTED_CHARACTERS);
}
