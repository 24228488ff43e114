import { parse } from 'csv-parse/sync';
import { describe, expect, test } from 'vitest';
import { uniqueEmail } from '../../support/basics';
import { metricsOf } from '../../support/metrics';
import { MASTER_KEY } from '../../support/processes';
import { send, startUpstream } from '../../support/upstream';
import { describedServer, time } from '../described-calls';

const { call, expectCall, main, server } = await describedServer();

describe('usage and audit', () => {
  const hook = (key, method, uri) =>
    server.call('GET /api/v1/auth', {
      key,
      headers: { 'x-forwarded-method': method, 'x-forwarded-uri': uri, 'user-agent': 'shop/1.0' },
    });

  test('a request shows in the log, the counts, the IP addresses and the exports', async () => {
    const { id: tenant_id } = await main(201, 'POST /tenants', { name: 'Logged' });
    const key = await server.createKey({ tenant_id, name: '=Zoë', scopes: ['read'] });
    await main(201, `POST /api-keys/${key.id}/rotate`, { grace_period: '1h' });
    await hook(key, 'GET', '/orders?token=1');
    await hook(key, 'POST', '/orders');

    const requests = () => main(200, `GET /requests?key_id=${key.id}`);
    await expect.poll(requests).toMatchObject([
      { method: 'POST', allowed: false, reason: expect.stringContaining('"orders:write"') },
      { at: time, path: '/orders', ip: '127.0.0.1', user_agent: 'shop/1.0', verdict: 'VALID' },
    ]);
    await expect
      .poll(() => main(200, `GET /usage/summary?tenant_id=${tenant_id}&period=7d`))
      .toMatchObject({ allowed: 1, refused: 1, left_out: 0 });
    await expect
      .poll(() => main(200, `GET /api-keys/${key.id}/addresses`))
      .toMatchObject([{ ip: '127.0.0.1' }]);
    expect((await main(200, `GET /api-keys/${key.id}/grace`)).grace.callers).toMatchObject([
      { switched: false },
    ]);
    await expect
      .poll(() => main(200, `GET /usage/overview?tenant_id=${tenant_id}`))
      .toMatchObject({ busiest: [{ key_id: key.id }] });
    expect(await main(200, `GET /audit-events?target_id=${key.id}&action=key.created`)).toMatchObject([
      { actor_type: 'master_key', ip: '127.0.0.1', after: { name: '=Zoë' } },
    ]);

    for (const [list, column] of [
      ['api-keys', 'name'],
      ['audit-events', 'target_name'],
      ['requests', 'key_name'],
      ['usage', 'key_name'],
    ]) {
      const { text, headers } = await call(`GET /api/v1/${list}/export?tenant_id=${tenant_id}`);
      expect(headers.get('content-type')).toBe('text/csv; charset=utf-8');
      expect(headers.get('content-disposition')).toMatch(/^attachment; filename="keyward-[\w-]+\.csv"$/);
      expect(parse(text, { columns: true })[0][column]).toBe("'=Zoë");
    }
    expect((await main(400, 'GET /audit-events/export?from=yesterday')).error.message).toMatch(/^from: /);
  });

  test('usage by owner is the same in the route’s pages, its export and the CLI', async () => {
    const { id: tenant_id, slug } = await main(201, 'POST /tenants', { name: 'Billed' });
    for (const [external_id, costs] of [
      ['cus_1', [300, 300, 100, 99, 1]],
      ['cus_2', [7]],
    ]) {
      const { id: user_id } = await main(201, 'POST /users', { tenant_id, external_id });
      const { plaintext_key: key } = await server.createKey({ tenant_id, user_id });
      for (const cost of costs) await main(200, 'POST /verify', { key, cost });
    }

    const first = await call(`GET /api/v1/usage/owners?tenant_id=${tenant_id}&limit=1`);
    const next = new URL(/<(.*)>; rel="next"/.exec(first.headers.get('link'))[1], server.url);
    const last = await call(`GET ${next.pathname}${next.search}`);
    expect(last.headers.get('link')).toBeNull();
    const listed = [...first.body, ...last.body];
    expect(listed).toMatchObject([
      { external_id: 'cus_1', period: expect.stringMatching(/^\d{4}-\d\d$/), requests: 5, units: 800 },
      { external_id: 'cus_2', requests: 1, units: 7 },
    ]);

    const { text } = await call(`GET /api/v1/usage/owners/export?tenant_id=${tenant_id}&from=2020-01-01`);
    expect(parse(text, { columns: true, cast: true })).toEqual(
      listed.map((row) => ({ ...row, group_id: '' })),
    );
    expect((await main(400, 'GET /usage/owners/export?to=December')).error.message).toMatch(/^to: /);

    expect(JSON.parse((await server.cli(['usage', '--tenant', slug, '--json'])).stdout)).toEqual(listed);
    expect(
      (await server.cli(['usage', '--tenant', slug, '--external-id', 'cus_1', '--interval', 'day'])).stdout,
    ).toMatch(/^OWNER.*CREDITS\ncus_1 +user +cus_1 +\d{4}-\d\d-\d\d +5 +800 +0\n$/);
    expect(await server.cli(['usage', '--from', 'soon'])).toMatchObject({
      code: 2,
      stderr: expect.stringContaining('--from: "soon" cannot be read'),
    });
  });

  test('an API’s requests are counted alike in the routes, the CLI and the metrics, and logged with their status', async () => {
    const upstream = await startUpstream((request, response) =>
      request.url === '/orders/broken' ? response.destroy() : setTimeout(() => response.end(), 40),
    );
    const routes = [
      { method: 'GET', path: '/orders/{id}', cost: 3 },
      { path: '/health', public: true },
    ];
    await main(201, 'POST /apis', {
      slug: 'timed',
      upstream_url: upstream.url,
      routes,
      refund: 'server_errors',
    });
    const { id: user_id } = await main(201, 'POST /users', { external_id: 'cus_timed' });
    const key = await server.createKey({ user_id, scopes: ['read'] });
    for (const route of ['GET /orders/1', 'GET /orders/broken', 'POST /made-up'])
      await send(server.gatewayPort, route.replace(' ', ' /timed'), { key });
    for (const route of ['GET /timed/health', 'GET /timed/orders/1', 'GET /made-up'])
      await send(server.gatewayPort, route);

    const byRoute = () => main(200, 'GET /usage/apis?api=timed&by=route');
    await expect.poll(byRoute).toMatchObject([
      { route: null, requests: 1, refused: 1, statuses: { '4xx': 1 }, latency_ms: null },
      { route: '/health', requests: 1, units: 0, statuses: { '2xx': 1 } },
      {
        route: 'GET /orders/{id}',
        requests: 3,
        refused: 1,
        units: 3,
        statuses: { '2xx': 1, '4xx': 1, '5xx': 1 },
      },
    ]);
    expect((await byRoute())[1].latency_ms.max).toBeGreaterThan(35);
    expect(await main(200, 'GET /usage/apis/owners?api=timed')).toMatchObject([
      { external_id: 'cus_timed', requests: 3, errors: 2, units: 3 },
    ]);
    expect(await metricsOf(server, MASTER_KEY)).toMatchObject({
      'keyward_api_requests_total{api="timed",status_class="2xx"}': 2,
      'keyward_api_requests_total{api="timed",status_class="5xx"}': 1,
      'keyward_api_refused_total{api="timed"}': 2,
      'keyward_api_units_total{api="timed"}': 3,
      'keyward_api_latency_seconds_count{api="timed"}': 2,
    });

    const [counts, log] = await Promise.all([
      server.cli(['usage', 'apis', '--api', 'timed']),
      server.cli(['requests', '--key', key.id, '--outcome', 'allowed']),
    ]);
    expect(counts.stdout).toMatch(
      /^API +REQUESTS +2XX +3XX +4XX +5XX +REFUSED +UNITS.*\ntimed +5 +2 +0 +2 +1 +2 +3 /,
    );
    expect(log.stdout).toMatch(/VALID +502 +\d+ +0 +timed +GET \S*\/orders\/broken\n.*VALID +200 +\d+ +3 /);
    const { text } = await call(`GET /api/v1/requests/export?key_id=${key.id}`);
    expect(parse(text, { columns: true })).toMatchObject([
      { status: '', duration_ms: '' },
      { status: '502', units: '0' },
      { status: '200', duration_ms: expect.stringMatching(/^\d{2,}$/) },
    ]);
  });

  test('the auth hook and the verify route count only for an API that exists', async () => {
    await main(201, 'POST /apis', { slug: 'hooked', routes: [{ path: '/search', cost: 4 }] });
    const key = await server.createKey({ scopes: ['read'] });
    for (const api of ['hooked', 'made-up']) {
      for (const method of ['GET', 'POST']) {
        const headers = { 'x-forwarded-method': method, 'x-forwarded-uri': '/search' };
        await server.call(`GET /api/v1/auth?api=${api}`, { key, headers });
      }
      for (const sent of [key.plaintext_key, 'unknown'])
        await main(200, 'POST /verify', { key: sent, api, method: 'GET', path: '/search' });
    }
    expect(await main(200, 'GET /usage/apis?api=hooked&by=route')).toMatchObject([
      {
        route: '/search',
        requests: 4,
        refused: 2,
        units: 8,
        statuses: { unknown: 2, '4xx': 2 },
        latency_ms: null,
      },
    ]);
    expect(await main(200, 'GET /usage/apis?api=made-up')).toEqual([]);
    expect((await call('GET /metrics')).text).not.toContain('made-up');
  });

  test('a call to manage keys is logged with its route and user agent, and needs no scope for its method', async () => {
    const { id: user_id } = await main(201, 'POST /users', { email: uniqueEmail() });
    const key = await server.createKey({ user_id, scopes: ['self'] });
    const as = { key, headers: { 'user-agent': 'script/2.0' } };
    await expectCall(200, 'GET /v1/users/keys?active=true', undefined, as);
    await expectCall(404, 'DELETE /v1/users/keys/an-imported-secret', undefined, as);
    await main(403, `GET /api-keys/${key.id}`, undefined, as);

    const common = { management: true, user_agent: 'script/2.0' };
    await expect
      .poll(() => main(200, `GET /requests?key_id=${key.id}`))
      .toMatchObject([
        {
          ...common,
          path: `/api/v1/api-keys/${key.id}`,
          reason: expect.stringContaining('the scope "admin",'),
        },
        { ...common, method: 'DELETE', path: '/v1/users/keys/…', allowed: true },
        { ...common, method: 'GET', path: '/v1/users/keys', allowed: true },
      ]);
  });

  test('/metrics counts verdicts, for an operator’s credential only', async () => {
    const unknownKeys = async () =>
      Number(
        /^keyward_requests_total\{verdict="NOT_FOUND"\} (\d+)$/m.exec((await call('GET /metrics')).text)[1],
      );
    const before = await unknownKeys();
    await server.check('ak_unknown');
    expect(await unknownKeys()).toBe(before + 1);

    const statusWith = async (key) => (await call('GET /metrics', undefined, { key })).status;
    expect(await statusWith(null)).toBe(401);
    expect(await statusWith(await server.createKey({ scopes: ['admin'] }))).toBe(403);
    expect(await statusWith(await server.createKey({ tenant_id: null, scopes: ['*'] }))).toBe(403);
    expect(await statusWith(await server.createKey({ tenant_id: null, scopes: ['admin'] }))).toBe(200);
    expect((await server.call('POST /metrics')).status).toBe(405);
  });
});
