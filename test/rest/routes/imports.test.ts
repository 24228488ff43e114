import { once } from 'node:events';
import { request } from 'node:http';
import { describe, expect, test } from 'vitest';
import { uniqueEmail } from '../../support/basics';
import { csv, foreignKey } from '../../support/imports';
import { MASTER_KEY } from '../../support/processes';
import { describedServer, time } from '../described-calls';

const { main, server } = await describedServer();

describe('/api/v1/imports', () => {
  test('a file is previewed and confirmed, or imported at once', async () => {
    const [key, other] = [foreignKey(), foreignKey()];
    const file = csv('API Key,Email,Expires', [key, uniqueEmail(), '03/04/2099']);
    const unclear = await main(201, 'POST /imports?dry_run=true', file);
    expect(unclear).toMatchObject({ status: 'invalid', problems: [{ line: 2, column: 'expires_at' }] });
    expect((await main(400, 'POST /imports', file)).error.details[0].field).toBe('line 2, expires_at');
    await main(204, `DELETE /imports/${unclear.id}`);
    await main(404, `GET /imports/${unclear.id}`);

    const { id } = await main(201, 'POST /imports?dry_run=1&date_order=dmy&file_name=old.csv', file);
    expect(await server.check(key)).toBe(401);
    expect(await main(200, `POST /imports/${id}/confirm`)).toMatchObject({
      status: 'completed',
      counts: { new_keys: 1, new_owners: 1 },
      sample: [{ expires_at: '2099-04-03T00:00:00.000Z' }],
      completed_at: time,
    });
    expect(await main(200, `GET /imports/${id}`)).toMatchObject({ file_name: 'old.csv', processed_rows: 1 });
    await main(409, `DELETE /imports/${id}`);

    const direct = await main(201, 'POST /imports', [{ key: other }]);
    expect([await server.check(key), await server.check(other)]).toEqual([200, 200]);
    expect((await main(200, 'GET /imports')).map((it) => it.id)).toEqual([direct.id, id]);
    expect(server.seen.stderr).not.toContain(key);
  });

  test('a loss is accepted when the preview is confirmed', async () => {
    const key = foreignKey();
    const file = csv('Name,Key,UsagePlanIds', ['Till', key, 'u7']);
    expect((await main(400, 'POST /imports', file)).error.details[0].field).toBe('accept_losses');
    const { id, source, losses } = await main(201, 'POST /imports?dry_run=true', file);
    expect([source, losses]).toMatchObject(['aws', [{ name: 'usage_plan_ids', keys: 1, accepted: false }]]);
    await main(400, `POST /imports/${id}/confirm`);
    await main(200, `POST /imports/${id}/confirm`, { accept_losses: ['usage_plan_ids'] });
    expect(await server.check(key)).toBe(200);
  });

  test('a body that is declared too large is refused before it is sent', async () => {
    const upload = request(`${server.url}/api/v1/imports`, {
      method: 'POST',
      headers: { authorization: `Bearer ${MASTER_KEY}`, 'content-length': 256 * 1024 * 1024 + 1 },
    });
    upload.write('key\n');
    const [response] = await once(upload, 'response');
    upload.destroy();
    expect(response.statusCode).toBe(413);
  });
});
