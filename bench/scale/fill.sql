-- Sample data, the same in kind at every size. Of 20 keys, one is revoked, one has expired, one is dormant, one
-- expires within the year, and one was used today. There is a user for 10 keys, and a group for 100.
SET session_replication_role = replica;
SET maintenance_work_mem = '1GB';

-- Building an index afterwards is several times quicker than keeping it up.
CREATE TEMP TABLE dropped AS
SELECT indexrelid::regclass::text AS name, pg_get_indexdef(indexrelid) AS definition FROM pg_index
WHERE indrelid::regclass::text IN ('api_keys', 'audit_events', 'usage_counts', 'logged_requests') AND NOT indisprimary;
DO $$ DECLARE name text; BEGIN
  FOR name IN SELECT dropped.name FROM dropped LOOP EXECUTE 'DROP INDEX ' || name; END LOOP;
END $$;

CREATE FUNCTION pg_temp.id(kind int, n int) RETURNS uuid IMMUTABLE LANGUAGE sql AS
  $$ SELECT ('01900000000070008' || lpad(kind::text, 3, '0') || lpad(to_hex(n), 12, '0'))::uuid $$;

INSERT INTO plans (id, name, rate_limit_per_minute, requests_per_month, scopes, created_at)
VALUES (pg_temp.id(1, 1), 'Sample', :limit, :limit, '{read,write}', now());
INSERT INTO tenants (id, name, slug, default_plan_id, created_at)
SELECT pg_temp.id(2, n), 'Sample tenant ' || n, 'sample-' || n, pg_temp.id(1, 1), now() FROM generate_series(0, 9) n;
INSERT INTO users (id, tenant_id, email, name, created_at)
SELECT pg_temp.id(3, n), pg_temp.id(2, n % 10), 'u' || left(md5('user' || n), 10) || '@example.test', 'Sample user ' || n, now()
FROM generate_series(0, :keys / 10) n;
INSERT INTO groups (id, tenant_id, name, created_at)
SELECT pg_temp.id(4, n), pg_temp.id(2, n % 10), 'Sample group ' || left(md5('group' || n), 8), now()
FROM generate_series(1, :keys / 100) n;

INSERT INTO api_keys (id, bucket_id, tenant_id, user_id, name, prefix, hash, scopes, created_by_name, created_at, updated_at,
                      revoked_at, expires_at, last_used_at)
SELECT pg_temp.id(5, n), pg_temp.id(5, n), pg_temp.id(2, n / 10 % 10), pg_temp.id(3, n / 10),
       (ARRAY['Production', 'Staging', 'Mobile app'])[n % 3 + 1] || ' ' || left(md5('key' || n), 8), left(plaintext, 12),
       encode(sha256(convert_to(plaintext, 'UTF8')), 'hex'), '{read,write}', 'Sample', now() - interval '1 year', now(),
       CASE n % 20 WHEN 0 THEN now() END,
       CASE n % 20 WHEN 1 THEN now() - interval '60 days' WHEN 3 THEN now() + (n / 20 % 365 + 1) * interval '1 day' END,
       now() - CASE n % 20 WHEN 2 THEN interval '200 days' WHEN 4 THEN interval '0' ELSE (n % 80 + 2) * interval '1 day' END
FROM generate_series(1, :keys) n, LATERAL (SELECT 'ak_' || md5(n::text) || md5((-n)::text) AS plaintext) made;

INSERT INTO audit_events (id, at, tenant_id, action, actor_type, actor_id, actor_name, ip, target_id, target_name)
SELECT k.id, k.created_at, k.tenant_id, 'key.created', 'user', u.id, u.email, '192.0.2.1', k.id, k.name
FROM api_keys k JOIN users u ON u.id = k.user_id;

INSERT INTO usage_counts (key_id, hour, verdict, count)
SELECT pg_temp.id(5, n), date_trunc('hour', now()) - back * interval '1 day', 'VALID', n % 97 + 1
FROM generate_series(1, :keys) n, generate_series(11, 2, -1) back;
INSERT INTO usage_totals (scope_id, hour, verdict, count, logged)
SELECT '00000000-0000-0000-0000-000000000000', date_trunc('hour', now()) - back * interval '1 hour', 'VALID', :keys, 0
FROM generate_series(0, 240) back;
INSERT INTO usage_days (day, key_id, tenant_id, allowed, refused, would_refuse)
SELECT date_trunc('day', now(), 'UTC'), pg_temp.id(5, n), pg_temp.id(2, n / 10 % 10), n % 997, n % 13, 0
FROM generate_series(4, :keys, 20) n;
INSERT INTO quota_usage (owner_id, month, used) SELECT id, to_char(now(), 'YYYY-MM'), 100 FROM users;
INSERT INTO logged_requests (id, at, key_id, tenant_id, verdict, management, method, path, ip)
SELECT (lpad(to_hex((extract(epoch FROM now()) * 1000)::bigint - :keys + n), 12, '0') || '70008000000000000000')::uuid,
       now(), pg_temp.id(5, n), pg_temp.id(2, n / 10 % 10), 'VALID', false, 'GET', '/orders', '192.0.2.1'
FROM generate_series(1, :keys) n;

DO $$ DECLARE definition text; BEGIN
  FOR definition IN SELECT dropped.definition FROM dropped LOOP EXECUTE definition; END LOOP;
END $$;
