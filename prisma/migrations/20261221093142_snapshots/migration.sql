-- CreateTable
CREATE TABLE "snapshot_state" (
    "id" INTEGER NOT NULL,
    "taken_at" TIMESTAMPTZ(3),
    "failed_at" TIMESTAMPTZ(3),
    "failure" TEXT,

    CONSTRAINT "snapshot_state_pkey" PRIMARY KEY ("id")
);
