-- For searching by part of a name. It comes with PostgreSQL, and the database's owner may install it.
CREATE EXTENSION IF NOT EXISTS pg_trgm;

-- DropIndex
DROP INDEX "api_keys_expires_at_idx";

-- AlterTable
ALTER TABLE "change_head" ADD COLUMN     "instance_id" UUID NOT NULL DEFAULT gen_random_uuid();

-- AlterTable
ALTER TABLE "nodes" ADD COLUMN     "about" JSONB NOT NULL DEFAULT '{}';

-- CreateIndex
CREATE INDEX "audit_events_ip_id_idx" ON "audit_events"("ip", "id");

-- CreateIndex
CREATE INDEX "audit_events_search_idx" ON "audit_events" USING GIN ("actor_name" gin_trgm_ops, "target_name" gin_trgm_ops);

-- CreateIndex
CREATE INDEX "users_search_idx" ON "users" USING GIN ("email" gin_trgm_ops, "name" gin_trgm_ops);

-- CreateIndex
CREATE INDEX "groups_search_idx" ON "groups" USING GIN ("name" gin_trgm_ops);

-- CreateIndex
CREATE INDEX "api_keys_prefix_search_idx" ON "api_keys"("prefix" text_pattern_ops);

-- CreateIndex
CREATE INDEX "api_keys_search_idx" ON "api_keys" USING GIN ("name" gin_trgm_ops);

-- CreateIndex
CREATE INDEX "api_keys_name_id_idx" ON "api_keys"("name", "id");

-- CreateIndex
CREATE INDEX "api_keys_last_used_at_id_idx" ON "api_keys"("last_used_at", "id");

-- CreateIndex
CREATE INDEX "api_keys_expires_at_id_idx" ON "api_keys"("expires_at", "id");

-- With room beside every key for its next version, a revocation of many keys writes to none of their indexes.
ALTER TABLE "api_keys" SET (fillfactor = 45);
