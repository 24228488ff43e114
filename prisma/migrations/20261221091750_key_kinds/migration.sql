-- CreateEnum
CREATE TYPE "api_profile" AS ENUM ('standard', 'meilisearch');

-- AlterTable
ALTER TABLE "tenants" ADD COLUMN     "max_key_lifetime_days" INTEGER,
ADD COLUMN     "revoke_dormant_after_days" INTEGER;

-- AlterTable
ALTER TABLE "apis" ADD COLUMN     "profile" "api_profile" NOT NULL DEFAULT 'standard';

-- AlterTable
ALTER TABLE "api_keys" ADD COLUMN     "actions" TEXT[],
ADD COLUMN     "bcrypt_hash" TEXT,
ADD COLUMN     "imported_at" TIMESTAMPTZ(3),
ADD COLUMN     "indexes" TEXT[],
ADD COLUMN     "released_at" TIMESTAMPTZ(3),
ADD COLUMN     "uid" UUID;

-- AlterTable
ALTER TABLE "nodes" ADD COLUMN     "master_key" TEXT;

-- CreateTable
CREATE TABLE "master_key" (
    "id" INTEGER NOT NULL,
    "fingerprint" TEXT NOT NULL,

    CONSTRAINT "master_key_pkey" PRIMARY KEY ("id")
);

-- CreateIndex
CREATE UNIQUE INDEX "api_keys_bcrypt_hash_key" ON "api_keys"("bcrypt_hash");

-- CreateIndex
CREATE INDEX "api_keys_prefix_idx" ON "api_keys"("prefix") WHERE (bcrypt_hash IS NOT NULL);

-- CreateIndex
CREATE INDEX "api_keys_expires_at_idx" ON "api_keys"("expires_at") WHERE (expires_at IS NOT NULL);

-- CreateIndex
CREATE UNIQUE INDEX "api_keys_uid_key" ON "api_keys"("uid") WHERE (released_at IS NULL);
