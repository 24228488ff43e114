-- What Prisma's schema language cannot say: first rows, checks and triggers.

INSERT INTO "tenants" ("id", "name", "slug", "is_default", "created_at")
VALUES ('00000000-0000-7000-8000-000000000000', 'Default', 'default', true, now());

INSERT INTO "change_head" ("id", "position") VALUES (1, 0);

ALTER TABLE "api_keys"
  ADD CONSTRAINT "api_keys_one_owner" CHECK ("user_id" IS NULL OR "group_id" IS NULL),
  ADD CONSTRAINT "api_keys_owner_has_tenant"
    CHECK ("tenant_id" IS NOT NULL OR ("user_id" IS NULL AND "group_id" IS NULL));

CREATE FUNCTION refuse() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
  RAISE EXCEPTION '%', TG_ARGV[0];
END $$;

CREATE TRIGGER "stay_revoked" BEFORE UPDATE OF "revoked_at" ON "api_keys"
  FOR EACH ROW WHEN (OLD."revoked_at" IS NOT NULL AND NEW."revoked_at" IS NULL)
  EXECUTE FUNCTION refuse('A revoked key cannot be revived.');

CREATE TRIGGER "append_only" BEFORE UPDATE OR DELETE ON "audit_events"
  FOR EACH ROW EXECUTE FUNCTION refuse('Audit events cannot be changed.');

-- Changes must be numbered in commit order, which takes a lock on the head row. A deferred trigger runs
-- inside COMMIT, so the lock never waits on a client: no slow or frozen writer can hold up a revoke.
CREATE FUNCTION number_change() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
  WITH head AS (UPDATE "change_head" SET "position" = "position" + 1 RETURNING "position")
  UPDATE "changes" SET "position" = head."position" FROM head WHERE "changes"."id" = NEW."id";
  PERFORM pg_notify('keyward_changes', '');
  RETURN NULL;
END $$;

CREATE CONSTRAINT TRIGGER "number_at_commit" AFTER INSERT ON "changes"
  DEFERRABLE INITIALLY DEFERRED FOR EACH ROW EXECUTE FUNCTION number_change();
