import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { everythingStored } from '../support/basics';
import { mount, startUpstream } from '../support/upstream';
import { gatewayServer } from './shared-server';

const { server, settings, upstream, api, key } = await gatewayServer();

describe('headers and bodies', () => {
  test('the upstream gets who is calling, and nothing that the client could forge or should not share', async () => {
    const { body, headers } = await api.send('GET /', {
      key,
      headers: {
        connection: 'close, X-Private, X-Keyward-Key-Id',
        'x-private': '1',
        'proxy-authorization': 'Basic abc',
        'X-Keyward-User-Id': 'forged',
        X_Keyward_Scopes: 'forged',
        'x-keyward-other': 'forged',
        'x-forwarded-for': '192.0.2.1',
        'x-forwarded-proto': 'https',
        'x-request-id': 'forged',
        'x-http-method-override': 'DELETE',
        cookie: 'keyward.session.abc=secret; theirs=1; __Host-keyward.csrf.abc=secret',
        'X-Custom': 'kept',
      },
    });
    expect(body.headers).toEqual({
      host: `127.0.0.1:${upstream.port}`,
      connection: 'keep-alive',
      cookie: 'theirs=1',
      'x-custom': 'kept',
      'x-keyward-key-id': key.id,
      'x-keyward-tenant-id': key.tenant_id,
      'x-keyward-user-id': '',
      'x-keyward-group-id': '',
      'x-keyward-external-id': '',
      'x-keyward-scopes': 'read,write',
      'x-forwarded-for': '127.0.0.1',
      'x-forwarded-host': `127.0.0.1:${server.gatewayPort}`,
      'x-forwarded-proto': 'http',
      'x-forwarded-prefix': api.mount_path,
      'x-request-id': headers['x-request-id'],
    });
    expect([body.rawHeaders.includes('X-Custom'), headers['x-request-id'].length]).toEqual([true, 36]);
  });

  test('an Authorization that did not carry the key is passed on, and the key is in no request or log', async () => {
    const authorizationFor = async (authorization) =>
      (await api.send('GET /', { headers: { 'x-api-key': key.plaintext_key, authorization } })).body.headers
        .authorization;
    expect(await authorizationFor('Bearer their-own')).toBe('Bearer their-own');
    expect(await authorizationFor(`bearer ${key.plaintext_key}`)).toBeUndefined();
    expect(
      [...upstream.requests.flatMap((seen) => seen.rawHeaders), server.seen.stderr].join(),
    ).not.toContain(key.plaintext_key.slice(17));
  });

  test('a response keeps its bytes and its headers’ order and case, except for Keyward’s cookies', async () => {
    const zipped = gzipSync('hello');
    const sent = [
      'Content-Encoding',
      'gzip',
      'Set-Cookie',
      'a=1',
      'x-BETWEEN',
      'the cookies',
      'set-cookie',
      'b=2',
      'Content-Disposition',
      'inline; filename=caf\xe9',
    ];
    const teapot = await startUpstream((_, response) => {
      response.writeEarlyHints({ link: '</a>; rel=preload' });
      const dropped = ['Set-Cookie', 'keyward.session.abc=x', 'Connection', 'X-Hop', 'X-Hop', '1'];
      response
        .writeHead(418, 'Short And Stout', [...sent, ...dropped, 'Content-Length', zipped.length])
        .end(zipped);
    });
    const response = await (await mount(server, teapot)).send('GET /', { key });
    expect(response).toMatchObject({ status: 418, statusMessage: 'Short And Stout', bytes: zipped });
    expect(response.rawHeaders.slice(2, -6)).toEqual(sent);
  });

  test('upstream headers replace the client’s, are stored encrypted, and cannot be led to another server', async () => {
    const secret = await mount(server, upstream, { upstream_headers: { 'X-Token': 'upstream-password' } });
    expect(
      (await secret.send('GET /', { key, headers: { 'x-token': 'forged' } })).body.headers['x-token'],
    ).toBe('upstream-password');
    const everywhere = [
      await everythingStored(settings.DATABASE_URL),
      JSON.stringify([secret, await server.api('GET /apis')]),
    ];
    expect(everywhere.join()).not.toContain('upstream-password');
    await expect(
      server.api(`PATCH /apis/${secret.id}`, { upstream_url: 'http://127.0.0.1:1' }),
    ).rejects.toThrow('Enter its headers again');
  });
});
