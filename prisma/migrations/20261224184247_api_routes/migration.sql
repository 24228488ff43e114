-- CreateEnum
CREATE TYPE "meter" AS ENUM ('requests', 'header', 'tokens');

-- CreateEnum
CREATE TYPE "refund_policy" AS ENUM ('unreached', 'server_errors', 'errors');

-- AlterTable
ALTER TABLE "apis" ADD COLUMN     "key_sources" TEXT[] DEFAULT ARRAY['header:x-api-key', 'bearer']::TEXT[],
ADD COLUMN     "meter" "meter" NOT NULL DEFAULT 'requests',
ADD COLUMN     "refund" "refund_policy" NOT NULL DEFAULT 'unreached',
ADD COLUMN     "reserve" INTEGER NOT NULL DEFAULT 1,
ADD COLUMN     "routes" JSONB NOT NULL DEFAULT '[]',
ADD COLUMN     "strict_routes" BOOLEAN NOT NULL DEFAULT false;

-- AlterTable
ALTER TABLE "deleted_apis" ADD COLUMN     "key_sources" TEXT[] DEFAULT ARRAY['header:x-api-key', 'bearer']::TEXT[],
ADD COLUMN     "routes" JSONB NOT NULL DEFAULT '[]',
ADD COLUMN     "strict_routes" BOOLEAN NOT NULL DEFAULT false;
