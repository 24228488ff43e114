-- AlterTable
ALTER TABLE "users" ADD COLUMN     "recovery_codes" TEXT[],
ADD COLUMN     "totp_seed" TEXT,
ADD COLUMN     "totp_step" INTEGER;

-- AlterTable
ALTER TABLE "api_keys" ADD COLUMN     "set_by_admin" TEXT[];

-- AlterTable
ALTER TABLE "sessions" ADD COLUMN     "pending" BOOLEAN NOT NULL DEFAULT false;

-- AlterTable
ALTER TABLE "one_time_links" ADD COLUMN     "email" TEXT;

-- CreateTable
CREATE TABLE "oidc_identities" (
    "issuer" TEXT NOT NULL,
    "subject" TEXT NOT NULL,
    "user_id" UUID NOT NULL,

    CONSTRAINT "oidc_identities_pkey" PRIMARY KEY ("issuer","subject")
);

-- CreateTable
CREATE TABLE "idempotent_requests" (
    "id" TEXT NOT NULL,
    "key_id" UUID NOT NULL,
    "created_at" TIMESTAMPTZ(3) NOT NULL,

    CONSTRAINT "idempotent_requests_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "portal_settings" (
    "id" INTEGER NOT NULL,
    "team_name" TEXT NOT NULL,
    "accent_color" TEXT NOT NULL,
    "docs_url" TEXT,
    "allow_sign_up" BOOLEAN NOT NULL,

    CONSTRAINT "portal_settings_pkey" PRIMARY KEY ("id")
);

-- CreateIndex
CREATE INDEX "oidc_identities_user_id_idx" ON "oidc_identities"("user_id");

-- AddForeignKey
ALTER TABLE "oidc_identities" ADD CONSTRAINT "oidc_identities_user_id_fkey" FOREIGN KEY ("user_id") REFERENCES "users"("id") ON DELETE RESTRICT ON UPDATE CASCADE;
