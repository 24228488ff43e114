-- AlterTable
ALTER TABLE "apis" ADD COLUMN     "cors_origins" TEXT[] DEFAULT ARRAY['*']::TEXT[],
ADD COLUMN     "header_names" TEXT[],
ADD COLUMN     "keep_mount_path" BOOLEAN NOT NULL DEFAULT false,
ADD COLUMN     "timeout_ms" INTEGER NOT NULL DEFAULT 30000;
