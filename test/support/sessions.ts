import { hashSync } from '@node-rs/argon2';
import { PASSWORD, sql, uniqueEmail } from './basics';
import { postgresOf, request } from './processes';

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

/** At the lowest cost that Argon2 has, since the tests sign in far more often than people do. */
const passwordHash = hashSync(PASSWORD, { memoryCost: 8, timeCost: 1 });

export async function userWithPassword(server, fields = {}) {
  const user = await server.api('POST /users', { email: uniqueEmail(), ...fields });
  const url = server.env.DATABASE_URL ?? (await postgresOf(server.env.KEYWARD_DATA_DIR)).url;
  await sql(url, 'UPDATE users SET password_hash = $1 WHERE id = $2', [passwordHash, user.id]);
  return user;
}
