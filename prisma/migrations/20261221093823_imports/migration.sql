-- CreateEnum
CREATE TYPE "import_status" AS ENUM ('reading', 'invalid', 'ready', 'completed');

-- CreateTable
CREATE TABLE "imports" (
    "id" UUID NOT NULL,
    "tenant_id" UUID NOT NULL,
    "file_name" TEXT,
    "status" "import_status" NOT NULL DEFAULT 'reading',
    "operators_only" BOOLEAN NOT NULL DEFAULT false,
    "report" JSONB,
    "processed_rows" INTEGER NOT NULL DEFAULT 0,
    "progress_at" TIMESTAMPTZ(3),
    "created_by_name" TEXT NOT NULL,
    "created_at" TIMESTAMPTZ(3) NOT NULL,
    "expires_at" TIMESTAMPTZ(3),
    "completed_at" TIMESTAMPTZ(3),

    CONSTRAINT "imports_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "import_rows" (
    "import_id" UUID NOT NULL,
    "position" INTEGER NOT NULL,
    "line" INTEGER NOT NULL,
    "identity" TEXT NOT NULL,
    "key" TEXT NOT NULL,

    CONSTRAINT "import_rows_pkey" PRIMARY KEY ("import_id","position")
);

-- CreateIndex
CREATE INDEX "imports_tenant_id_id_idx" ON "imports"("tenant_id", "id");

-- CreateIndex
CREATE UNIQUE INDEX "import_rows_identity_import_id_key" ON "import_rows"("identity", "import_id");

-- AddForeignKey
ALTER TABLE "import_rows" ADD CONSTRAINT "import_rows_import_id_fkey" FOREIGN KEY ("import_id") REFERENCES "imports"("id") ON DELETE CASCADE ON UPDATE CASCADE;
