-- CreateTable
CREATE TABLE "api_documents" (
    "api_id" UUID NOT NULL,
    "content" TEXT NOT NULL,
    "title" TEXT,
    "version" TEXT,
    "scope_descriptions" JSONB NOT NULL,
    "imported_at" TIMESTAMPTZ(3) NOT NULL,

    CONSTRAINT "api_documents_pkey" PRIMARY KEY ("api_id")
);

-- AddForeignKey
ALTER TABLE "api_documents" ADD CONSTRAINT "api_documents_api_id_fkey" FOREIGN KEY ("api_id") REFERENCES "apis"("id") ON DELETE CASCADE ON UPDATE CASCADE;
