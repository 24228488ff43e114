import { describe, expect, test } from 'vitest';
import { unique } from '../support/basics';
import { mount, refusalOf, send, startUpstream } from '../support/upstream';
import { gatewayServer } from './shared-server';

const { server, upstream, api, key } = await gatewayServer();

describe('routing', () => {
  test('the mount path is cut unless the API keeps it, and the query passes as it is', async () => {
    const kept = await mount(server, { url: `${upstream.url}/base/` }, { keep_mount_path: true });
    expect((await api.send('GET /a%2Fb/%7E?x=1&y=/../%zz', { key })).body.url).toBe(
      '/a%2Fb/%7E?x=1&y=/../%zz',
    );
    expect((await api.send('GET ?x=1', { key })).body.url).toBe('/?x=1');
    expect((await kept.send('GET /a', { key })).body.url).toBe(`/base${kept.mount_path}/a`);
    expect(refusalOf(await api.send('GET more', { key }))).toBe('404 not_found');
  });

  test('a host wins over a path, and a longer path over a shorter one', async () => {
    await mount(server, { url: `${upstream.url}/by-host` }, { host: 'API.example.test' });
    await mount(server, { url: `${upstream.url}/longer` }, { mount_path: `${api.mount_path}/v2` });
    expect((await api.send('GET /x', { key, headers: { host: 'api.example.test:8080' } })).body.url).toBe(
      `/by-host${api.mount_path}/x`,
    );
    expect((await api.send('GET /v2/x', { key })).body.url).toBe('/longer/x');
    await expect(mount(server, upstream, { mount_path: `${api.mount_path}/` })).rejects.toThrow('409');
  });

  test('no spelling of a path reaches an inner API through the outer one', async () => {
    const outer = await mount(server, upstream);
    const mount_path = `${outer.mount_path}/internal`;
    await mount(server, { url: `${upstream.url}/internal` }, { mount_path });
    const restricted = await server.createKey({ restrictions: { apis: [outer.slug] } });
    const spellings = [
      'internal/x',
      '%69nternal/x',
      '%2569nternal',
      'INTERNAL/x',
      'internal;a/x',
      'internal%2Fx',
    ];
    spellings.push(
      'internal\\x',
      'internal.json',
      '%2Finternal/x',
      '\\host/internal/x',
      ';/internal',
      'internal%3F',
    );
    for (const spelling of spellings)
      expect([spelling, (await outer.send(`GET /${spelling}`, { key: restricted })).status]).toEqual([
        spelling,
        403,
      ]);
    for (const path of ['internals', 'x/internal', 'x/%69nternal', 'internal-notes'])
      expect([path, (await outer.send(`GET /${path}`, { key: restricted })).status]).toEqual([path, 200]);
  });

  test('a path that only resembles the mount path of an API on another server is served', async () => {
    const outer = await mount(server, upstream);
    await mount(server, await startUpstream(), { mount_path: `${outer.mount_path}/docs` });
    expect((await outer.send('GET /docs.json', { key })).body.url).toBe('/docs.json');
    expect(refusalOf(await outer.send('GET /%64ocs', { key }))).toBe('403 forbidden');
  });

  test('deleting an API does not admit keys that it refused, at the hook or through an outer API', async () => {
    const tenant = await server.api('POST /tenants', { name: unique('tenant') });
    const insider = await server.createKey({ tenant_id: tenant.id });
    const outer = await mount(server, upstream);
    const settings = { mount_path: `${outer.mount_path}/internal`, tenant_ids: [tenant.id] };
    const inner = await mount(server, { url: `${upstream.url}/internal` }, settings);
    const statuses = async (key) => [
      (await server.call(`GET /api/v1/auth?check=key&api=${inner.slug}`, { key })).status,
      (await inner.send('GET /x', { key })).status,
    ];
    await server.api(`DELETE /apis/${inner.id}`);
    expect([await statuses(key), await statuses(insider)]).toEqual([
      [403, 403],
      [200, 200],
    ]);

    await mount(server, upstream, { slug: inner.slug, mount_path: settings.mount_path });
    expect(await statuses(key)).toEqual([200, 200]);
  });

  test('an API from the CLI is live at once, and gone at once', async () => {
    const status = async () => (await send(server.gatewayPort, 'GET /from-cli', { key })).status;
    expect(await status()).toBe(404);
    await server.cli([
      'apis',
      'create',
      '--slug',
      'from-cli',
      '--upstream-url',
      upstream.url,
      '--header',
      'X-From: the CLI',
    ]);
    expect([await status(), upstream.requests.at(-1).headers['x-from']]).toEqual([200, 'the CLI']);
    await server.cli(['apis', 'delete', 'from-cli']);
    expect(await status()).toBe(404);
  });

  test.each([
    ['/v1/users/7', '200 /v1/users/7'],
    ['//users//7', '200 /users/7'],
    ['/orders/%2E%2E/users', '200 /users'],
    ['/users/../orders', '403 forbidden'],
    ['/users/%2e%2e/orders', '403 forbidden'],
    ['/users//../orders', '403 forbidden'],
    ['/users%2Forders', '403 forbidden'],
    ['/users/..%2Forders', '400 bad_request'],
    ['/users/..\\orders', '400 bad_request'],
    ['/users/../../elsewhere', '404 not_found'],
  ])('with users:read, %s gives %s', async (target, expected) => {
    const response = await api.send(`GET ${target}`, {
      key: await server.createKey({ scopes: ['users:read'] }),
    });
    expect(response.status === 200 ? `200 ${response.body.url}` : refusalOf(response)).toBe(expected);
  });
});
