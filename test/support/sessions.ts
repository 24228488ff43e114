import { PASSWORD, uniqueEmail } from './basics';
import { request } from './processes';

const cookiesOf = (response) =>
  response.headers
    .getSetCookie()
    .map((cookie) => cookie.split(';')[0])
    .join('; ');

/** Posts one of next-auth's forms as its client does, and returns the cookies that result. */
export async function postAuthForm(server, path, fields, headers = {}) {
  const csrf = await request(server.url, 'GET /api/auth/csrf');
  const response = await request(server.url, `POST /api/auth/${path}`, {
    headers: {
      ...headers,
      'content-type': 'application/x-www-form-urlencoded',
      cookie: [cookiesOf(csrf), headers.cookie].filter(Boolean).join('; '),
    },
    body: new URLSearchParams({ csrfToken: csrf.body.csrfToken, json: 'true', ...fields }).toString(),
  });
  return {
    ...response,
    cookie: cookiesOf(response),
    error: new URL(response.body.url).searchParams.get('error'),
  };
}

export const signInOverHttp = (server, email, password = PASSWORD, headers?) =>
  postAuthForm(server, 'callback/credentials', { email, password }, headers);

export async function userWithPassword(server, flags = []) {
  const args = ['users', 'create', '--email', uniqueEmail(), '--password-stdin', '--json', ...flags];
  return JSON.parse((await server.cli(args, PASSWORD)).stdout);
}
