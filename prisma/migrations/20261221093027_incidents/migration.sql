-- CreateTable
CREATE TABLE "dormancy_warnings" (
    "key_id" UUID NOT NULL,
    "tenant_id" UUID NOT NULL,
    "warned_at" TIMESTAMPTZ(3) NOT NULL,
    "revokes_at" TIMESTAMPTZ(3) NOT NULL,

    CONSTRAINT "dormancy_warnings_pkey" PRIMARY KEY ("key_id")
);

-- CreateTable
CREATE TABLE "exposure_alerts" (
    "key_id" UUID NOT NULL,
    "raised_at" TIMESTAMPTZ(3) NOT NULL,

    CONSTRAINT "exposure_alerts_pkey" PRIMARY KEY ("key_id")
);

-- CreateIndex
CREATE INDEX "dormancy_warnings_tenant_id_revokes_at_idx" ON "dormancy_warnings"("tenant_id", "revokes_at");
