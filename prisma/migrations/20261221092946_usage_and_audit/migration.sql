-- AlterTable
ALTER TABLE "usage_counts" ADD COLUMN     "logged" INTEGER NOT NULL DEFAULT 0;

-- CreateTable
CREATE TABLE "usage_totals" (
    "scope_id" UUID NOT NULL,
    "hour" TIMESTAMPTZ(3) NOT NULL,
    "verdict" TEXT NOT NULL,
    "count" BIGINT NOT NULL,
    "logged" INTEGER NOT NULL,

    CONSTRAINT "usage_totals_pkey" PRIMARY KEY ("scope_id","hour","verdict")
);

-- CreateTable
CREATE TABLE "usage_days" (
    "day" TIMESTAMPTZ(3) NOT NULL,
    "key_id" UUID NOT NULL,
    "tenant_id" UUID,
    "allowed" BIGINT NOT NULL,
    "refused" BIGINT NOT NULL,
    "would_refuse" BIGINT NOT NULL,

    CONSTRAINT "usage_days_pkey" PRIMARY KEY ("day","key_id")
);

-- CreateTable
CREATE TABLE "logged_requests" (
    "id" UUID NOT NULL,
    "at" TIMESTAMPTZ(3) NOT NULL,
    "key_id" UUID,
    "tenant_id" UUID,
    "verdict" TEXT NOT NULL,
    "reason" TEXT,
    "management" BOOLEAN NOT NULL,
    "api" TEXT,
    "method" TEXT,
    "path" TEXT,
    "ip" TEXT,
    "user_agent" TEXT,

    CONSTRAINT "logged_requests_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "key_addresses" (
    "key_id" UUID NOT NULL,
    "ip" TEXT NOT NULL,
    "first_seen_at" TIMESTAMPTZ(3) NOT NULL,
    "last_seen_at" TIMESTAMPTZ(3) NOT NULL,
    "allowed" BOOLEAN NOT NULL,
    "user_agent" TEXT,

    CONSTRAINT "key_addresses_pkey" PRIMARY KEY ("key_id","ip")
);

-- CreateIndex
CREATE INDEX "logged_requests_key_id_id_idx" ON "logged_requests"("key_id", "id");

-- CreateIndex
CREATE INDEX "logged_requests_tenant_id_id_idx" ON "logged_requests"("tenant_id", "id");

-- CreateIndex
CREATE INDEX "logged_requests_not_valid_idx" ON "logged_requests"("key_id", "id") WHERE (reason IS NOT NULL);

-- CreateIndex
CREATE INDEX "audit_events_actor_id_id_idx" ON "audit_events"("actor_id", "id");

-- CreateIndex
CREATE INDEX "audit_events_action_id_idx" ON "audit_events"("action", "id");

-- CreateIndex
CREATE INDEX "audit_events_at_idx" ON "audit_events"("at");

-- CreateIndex
CREATE INDEX "usage_counts_hour_idx" ON "usage_counts"("hour");

-- CreateIndex
CREATE INDEX "quota_usage_month_idx" ON "quota_usage"("month");
