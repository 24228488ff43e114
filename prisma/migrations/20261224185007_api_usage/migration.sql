-- AlterTable
ALTER TABLE "logged_requests" ADD COLUMN     "duration_ms" INTEGER,
ADD COLUMN     "status" INTEGER;

-- CreateTable
CREATE TABLE "api_counts" (
    "api" TEXT NOT NULL,
    "hour" TIMESTAMPTZ(3) NOT NULL,
    "tenant_id" UUID NOT NULL,
    "route" TEXT NOT NULL,
    "requests" BIGINT NOT NULL,
    "refused" BIGINT NOT NULL,
    "units" BIGINT NOT NULL,
    "statuses" BIGINT[],
    "latencies" BIGINT[],
    "total_ms" DOUBLE PRECISION NOT NULL,
    "max_ms" DOUBLE PRECISION NOT NULL,

    CONSTRAINT "api_counts_pkey" PRIMARY KEY ("api","hour","tenant_id","route")
);

-- CreateTable
CREATE TABLE "pending_api_counts" (
    "id" UUID NOT NULL DEFAULT gen_random_uuid(),
    "written_at" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,
    "api" TEXT NOT NULL,
    "hour" TIMESTAMPTZ(3) NOT NULL,
    "tenant_id" UUID NOT NULL,
    "route" TEXT NOT NULL,
    "requests" BIGINT NOT NULL,
    "refused" BIGINT NOT NULL,
    "units" BIGINT NOT NULL,
    "statuses" BIGINT[],
    "latencies" BIGINT[],
    "total_ms" DOUBLE PRECISION NOT NULL,
    "max_ms" DOUBLE PRECISION NOT NULL,

    CONSTRAINT "pending_api_counts_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "api_owner_counts" (
    "day" TIMESTAMPTZ(3) NOT NULL,
    "api" TEXT NOT NULL,
    "owner_id" UUID NOT NULL,
    "requests" BIGINT NOT NULL,
    "errors" BIGINT NOT NULL,
    "units" BIGINT NOT NULL,

    CONSTRAINT "api_owner_counts_pkey" PRIMARY KEY ("day","api","owner_id")
);

-- CreateTable
CREATE TABLE "pending_api_owners" (
    "id" UUID NOT NULL DEFAULT gen_random_uuid(),
    "shard" INTEGER NOT NULL,
    "written_at" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,
    "day" TIMESTAMPTZ(3) NOT NULL,
    "apis" TEXT[],
    "api_numbers" INTEGER[],
    "owner_ids" UUID[],
    "requests" INTEGER[],
    "errors" INTEGER[],
    "units" BIGINT[],

    CONSTRAINT "pending_api_owners_pkey" PRIMARY KEY ("id")
);

-- CreateIndex
CREATE INDEX "api_counts_hour_idx" ON "api_counts"("hour");

-- CreateIndex
CREATE INDEX "pending_api_counts_written_at_idx" ON "pending_api_counts"("written_at");

-- CreateIndex
CREATE INDEX "pending_api_owners_written_at_idx" ON "pending_api_owners"("written_at");

-- These rows live for a minute and are mostly random ids, so compressing them would only waste time.
ALTER TABLE "pending_api_owners" ALTER "owner_ids" SET STORAGE EXTERNAL, ALTER "api_numbers" SET STORAGE EXTERNAL,
  ALTER "requests" SET STORAGE EXTERNAL, ALTER "errors" SET STORAGE EXTERNAL, ALTER "units" SET STORAGE EXTERNAL;

-- With room on its page for a row's next version, a roll-up updates the row without writing to any index.
ALTER TABLE "api_counts" SET (fillfactor = 70);
ALTER TABLE "api_owner_counts" SET (fillfactor = 70);
