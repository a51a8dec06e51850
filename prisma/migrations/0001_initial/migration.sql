-- CreateSchema
CREATE SCHEMA IF NOT EXISTS "public";

-- CreateEnum
CREATE TYPE "run_kind" AS ENUM ('CAPACITY', 'FLEET_CHECK', 'HEADROOM', 'UPGRADES', 'SWEEP', 'UNCERTAINTY', 'SAMPLE');

-- CreateEnum
CREATE TYPE "run_state" AS ENUM ('QUEUED', 'RUNNING', 'SUCCEEDED', 'FAILED', 'CANCELLED');

-- CreateEnum
CREATE TYPE "key_role" AS ENUM ('READ', 'PLAN', 'ADMIN');

-- CreateTable
CREATE TABLE "twins" (
    "id" UUID NOT NULL,
    "sequence" SERIAL NOT NULL,
    "revision" INTEGER NOT NULL,
    "capacityEvents" INTEGER NOT NULL DEFAULT 0,
    "createdAt" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,

    CONSTRAINT "twins_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "revisions" (
    "twinId" UUID NOT NULL,
    "revision" INTEGER NOT NULL,
    "name" TEXT NOT NULL,
    "description" TEXT,
    "counts" TEXT NOT NULL,
    "changedTables" TEXT[],
    "pruned" BOOLEAN NOT NULL DEFAULT false,
    "createdAt" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,

    CONSTRAINT "revisions_pkey" PRIMARY KEY ("twinId","revision")
);

-- CreateTable
CREATE TABLE "profiles" (
    "twinId" UUID NOT NULL,
    "position" INTEGER NOT NULL,
    "validFrom" INTEGER NOT NULL,
    "validTo" INTEGER,
    "name" TEXT NOT NULL,
    "values" DOUBLE PRECISION[],

    CONSTRAINT "profiles_pkey" PRIMARY KEY ("twinId","position","validFrom")
);

-- CreateTable
CREATE TABLE "buses" (
    "twinId" UUID NOT NULL,
    "position" INTEGER NOT NULL,
    "validFrom" INTEGER NOT NULL,
    "validTo" INTEGER,
    "id" TEXT NOT NULL,
    "name" TEXT,
    "baseKv" DOUBLE PRECISION NOT NULL,
    "minVoltagePu" DOUBLE PRECISION NOT NULL,
    "maxVoltagePu" DOUBLE PRECISION NOT NULL,
    "longitude" DOUBLE PRECISION,
    "latitude" DOUBLE PRECISION,

    CONSTRAINT "buses_pkey" PRIMARY KEY ("twinId","position","validFrom")
);

-- CreateTable
CREATE TABLE "substations" (
    "twinId" UUID NOT NULL,
    "position" INTEGER NOT NULL,
    "validFrom" INTEGER NOT NULL,
    "validTo" INTEGER,
    "id" TEXT NOT NULL,
    "name" TEXT,
    "bus" TEXT NOT NULL,
    "voltagePu" DOUBLE PRECISION NOT NULL,
    "angleDegrees" DOUBLE PRECISION NOT NULL,
    "ratingMva" DOUBLE PRECISION,

    CONSTRAINT "substations_pkey" PRIMARY KEY ("twinId","position","validFrom")
);

-- CreateTable
CREATE TABLE "branches" (
    "twinId" UUID NOT NULL,
    "position" INTEGER NOT NULL,
    "validFrom" INTEGER NOT NULL,
    "validTo" INTEGER,
    "id" TEXT NOT NULL,
    "name" TEXT,
    "from" TEXT NOT NULL,
    "to" TEXT NOT NULL,
    "resistanceOhm" DOUBLE PRECISION NOT NULL,
    "reactanceOhm" DOUBLE PRECISION NOT NULL,
    "conductanceMicrosiemens" DOUBLE PRECISION NOT NULL,
    "susceptanceMicrosiemens" DOUBLE PRECISION NOT NULL,
    "tapRatio" DOUBLE PRECISION NOT NULL,
    "shiftDegrees" DOUBLE PRECISION NOT NULL,
    "ratingMva" DOUBLE PRECISION,
    "closed" BOOLEAN NOT NULL,
    "geometry" DOUBLE PRECISION[],

    CONSTRAINT "branches_pkey" PRIMARY KEY ("twinId","position","validFrom")
);

-- CreateTable
CREATE TABLE "loads" (
    "twinId" UUID NOT NULL,
    "position" INTEGER NOT NULL,
    "validFrom" INTEGER NOT NULL,
    "validTo" INTEGER,
    "id" TEXT NOT NULL,
    "name" TEXT,
    "bus" TEXT NOT NULL,
    "activeMw" DOUBLE PRECISION NOT NULL,
    "reactiveMvar" DOUBLE PRECISION NOT NULL,
    "profile" TEXT,

    CONSTRAINT "loads_pkey" PRIMARY KEY ("twinId","position","validFrom")
);

-- CreateTable
CREATE TABLE "generators" (
    "twinId" UUID NOT NULL,
    "position" INTEGER NOT NULL,
    "validFrom" INTEGER NOT NULL,
    "validTo" INTEGER,
    "id" TEXT NOT NULL,
    "name" TEXT,
    "bus" TEXT NOT NULL,
    "activeMw" DOUBLE PRECISION NOT NULL,
    "reactiveMvar" DOUBLE PRECISION NOT NULL,
    "profile" TEXT,
    "voltagePu" DOUBLE PRECISION,

    CONSTRAINT "generators_pkey" PRIMARY KEY ("twinId","position","validFrom")
);

-- CreateTable
CREATE TABLE "shunts" (
    "twinId" UUID NOT NULL,
    "position" INTEGER NOT NULL,
    "validFrom" INTEGER NOT NULL,
    "validTo" INTEGER,
    "id" TEXT NOT NULL,
    "name" TEXT,
    "bus" TEXT NOT NULL,
    "activeMw" DOUBLE PRECISION NOT NULL,
    "reactiveMvar" DOUBLE PRECISION NOT NULL,

    CONSTRAINT "shunts_pkey" PRIMARY KEY ("twinId","position","validFrom")
);

-- CreateTable
CREATE TABLE "sops" (
    "twinId" UUID NOT NULL,
    "position" INTEGER NOT NULL,
    "validFrom" INTEGER NOT NULL,
    "validTo" INTEGER,
    "id" TEXT NOT NULL,
    "name" TEXT,
    "from" TEXT NOT NULL,
    "to" TEXT NOT NULL,
    "ratingMva" DOUBLE PRECISION NOT NULL,
    "lossFactor" DOUBLE PRECISION NOT NULL,

    CONSTRAINT "sops_pkey" PRIMARY KEY ("twinId","position","validFrom")
);

-- CreateTable
CREATE TABLE "road_nodes" (
    "twinId" UUID NOT NULL,
    "position" INTEGER NOT NULL,
    "validFrom" INTEGER NOT NULL,
    "validTo" INTEGER,
    "id" TEXT NOT NULL,
    "name" TEXT,
    "longitude" DOUBLE PRECISION,
    "latitude" DOUBLE PRECISION,
    "throughTraffic" BOOLEAN NOT NULL,

    CONSTRAINT "road_nodes_pkey" PRIMARY KEY ("twinId","position","validFrom")
);

-- CreateTable
CREATE TABLE "links" (
    "twinId" UUID NOT NULL,
    "position" INTEGER NOT NULL,
    "validFrom" INTEGER NOT NULL,
    "validTo" INTEGER,
    "id" TEXT NOT NULL,
    "name" TEXT,
    "from" TEXT NOT NULL,
    "to" TEXT NOT NULL,
    "capacityVph" DOUBLE PRECISION NOT NULL,
    "freeFlowMinutes" DOUBLE PRECISION NOT NULL,
    "lengthKm" DOUBLE PRECISION NOT NULL,
    "bprAlpha" DOUBLE PRECISION NOT NULL,
    "bprBeta" DOUBLE PRECISION NOT NULL,
    "extraCostMinutes" DOUBLE PRECISION NOT NULL,
    "blocked" BOOLEAN NOT NULL,
    "geometry" DOUBLE PRECISION[],

    CONSTRAINT "links_pkey" PRIMARY KEY ("twinId","position","validFrom")
);

-- CreateTable
CREATE TABLE "trips" (
    "twinId" UUID NOT NULL,
    "position" INTEGER NOT NULL,
    "validFrom" INTEGER NOT NULL,
    "validTo" INTEGER,
    "origin" TEXT NOT NULL,
    "destination" TEXT NOT NULL,
    "vehiclesPerHour" DOUBLE PRECISION NOT NULL,
    "profile" TEXT,

    CONSTRAINT "trips_pkey" PRIMARY KEY ("twinId","position","validFrom")
);

-- CreateTable
CREATE TABLE "stations" (
    "twinId" UUID NOT NULL,
    "position" INTEGER NOT NULL,
    "validFrom" INTEGER NOT NULL,
    "validTo" INTEGER,
    "id" TEXT NOT NULL,
    "name" TEXT,
    "bus" TEXT NOT NULL,
    "roadNode" TEXT,
    "chargerKw" DOUBLE PRECISION NOT NULL,
    "chargers" INTEGER,
    "share" DOUBLE PRECISION,
    "longitude" DOUBLE PRECISION,
    "latitude" DOUBLE PRECISION,

    CONSTRAINT "stations_pkey" PRIMARY KEY ("twinId","position","validFrom")
);

-- CreateTable
CREATE TABLE "scenarios" (
    "id" UUID NOT NULL,
    "twinId" UUID NOT NULL,
    "name" TEXT NOT NULL,
    "scenario" TEXT NOT NULL,
    "version" INTEGER NOT NULL DEFAULT 1,
    "standing" BOOLEAN NOT NULL DEFAULT false,
    "createdAt" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,
    "updatedAt" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,

    CONSTRAINT "scenarios_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "runs" (
    "id" UUID NOT NULL,
    "sequence" SERIAL NOT NULL,
    "twinId" UUID NOT NULL,
    "revision" INTEGER NOT NULL,
    "kind" "run_kind" NOT NULL,
    "state" "run_state" NOT NULL DEFAULT 'QUEUED',
    "scenario" TEXT NOT NULL,
    "scenarioId" UUID,
    "scenarioVersion" INTEGER,
    "request" TEXT NOT NULL,
    "idempotencyKey" TEXT,
    "parentId" UUID,
    "index" INTEGER,
    "standing" BOOLEAN NOT NULL DEFAULT false,
    "capacityEvent" INTEGER,
    "attempts" INTEGER NOT NULL DEFAULT 0,
    "crashes" INTEGER NOT NULL DEFAULT 0,
    "attemptToken" UUID,
    "worker" TEXT,
    "heartbeatAt" TIMESTAMPTZ(3),
    "eventCount" INTEGER NOT NULL DEFAULT 0,
    "progress" TEXT,
    "failure" TEXT,
    "createdAt" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,
    "startedAt" TIMESTAMPTZ(3),
    "endedAt" TIMESTAMPTZ(3),

    CONSTRAINT "runs_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "run_events" (
    "runId" UUID NOT NULL,
    "number" INTEGER NOT NULL,
    "state" "run_state" NOT NULL,
    "progress" TEXT,
    "failure" TEXT,
    "at" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,

    CONSTRAINT "run_events_pkey" PRIMARY KEY ("runId","number")
);

-- CreateTable
CREATE TABLE "result_parts" (
    "runId" UUID NOT NULL,
    "name" TEXT NOT NULL,
    "body" TEXT NOT NULL,

    CONSTRAINT "result_parts_pkey" PRIMARY KEY ("runId","name")
);

-- CreateTable
CREATE TABLE "api_keys" (
    "id" UUID NOT NULL,
    "name" TEXT NOT NULL,
    "role" "key_role" NOT NULL,
    "hash" TEXT NOT NULL,
    "createdAt" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,
    "revokedAt" TIMESTAMPTZ(3),

    CONSTRAINT "api_keys_pkey" PRIMARY KEY ("id")
);

-- CreateIndex
CREATE UNIQUE INDEX "twins_sequence_key" ON "twins"("sequence");

-- CreateIndex
CREATE UNIQUE INDEX "scenarios_twinId_name_key" ON "scenarios"("twinId", "name");

-- CreateIndex
CREATE UNIQUE INDEX "runs_sequence_key" ON "runs"("sequence");

-- CreateIndex
CREATE INDEX "runs_twinId_sequence_idx" ON "runs"("twinId", "sequence");

-- CreateIndex
CREATE INDEX "runs_scenarioId_revision_idx" ON "runs"("scenarioId", "revision");

-- CreateIndex
CREATE INDEX "runs_state_idx" ON "runs"("state");

-- CreateIndex
CREATE UNIQUE INDEX "runs_twinId_idempotencyKey_key" ON "runs"("twinId", "idempotencyKey");

-- CreateIndex
CREATE UNIQUE INDEX "runs_twinId_capacityEvent_key" ON "runs"("twinId", "capacityEvent");

-- CreateIndex
CREATE UNIQUE INDEX "runs_parentId_index_key" ON "runs"("parentId", "index");

-- CreateIndex
CREATE UNIQUE INDEX "api_keys_hash_key" ON "api_keys"("hash");

-- AddForeignKey
ALTER TABLE "revisions" ADD CONSTRAINT "revisions_twinId_fkey" FOREIGN KEY ("twinId") REFERENCES "twins"("id") ON DELETE CASCADE ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "profiles" ADD CONSTRAINT "profiles_twinId_fkey" FOREIGN KEY ("twinId") REFERENCES "twins"("id") ON DELETE CASCADE ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "buses" ADD CONSTRAINT "buses_twinId_fkey" FOREIGN KEY ("twinId") REFERENCES "twins"("id") ON DELETE CASCADE ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "substations" ADD CONSTRAINT "substations_twinId_fkey" FOREIGN KEY ("twinId") REFERENCES "twins"("id") ON DELETE CASCADE ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "branches" ADD CONSTRAINT "branches_twinId_fkey" FOREIGN KEY ("twinId") REFERENCES "twins"("id") ON DELETE CASCADE ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "loads" ADD CONSTRAINT "loads_twinId_fkey" FOREIGN KEY ("twinId") REFERENCES "twins"("id") ON DELETE CASCADE ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "generators" ADD CONSTRAINT "generators_twinId_fkey" FOREIGN KEY ("twinId") REFERENCES "twins"("id") ON DELETE CASCADE ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "shunts" ADD CONSTRAINT "shunts_twinId_fkey" FOREIGN KEY ("twinId") REFERENCES "twins"("id") ON DELETE CASCADE ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "sops" ADD CONSTRAINT "sops_twinId_fkey" FOREIGN KEY ("twinId") REFERENCES "twins"("id") ON DELETE CASCADE ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "road_nodes" ADD CONSTRAINT "road_nodes_twinId_fkey" FOREIGN KEY ("twinId") REFERENCES "twins"("id") ON DELETE CASCADE ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "links" ADD CONSTRAINT "links_twinId_fkey" FOREIGN KEY ("twinId") REFERENCES "twins"("id") ON DELETE CASCADE ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "trips" ADD CONSTRAINT "trips_twinId_fkey" FOREIGN KEY ("twinId") REFERENCES "twins"("id") ON DELETE CASCADE ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "stations" ADD CONSTRAINT "stations_twinId_fkey" FOREIGN KEY ("twinId") REFERENCES "twins"("id") ON DELETE CASCADE ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "scenarios" ADD CONSTRAINT "scenarios_twinId_fkey" FOREIGN KEY ("twinId") REFERENCES "twins"("id") ON DELETE CASCADE ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "runs" ADD CONSTRAINT "runs_twinId_fkey" FOREIGN KEY ("twinId") REFERENCES "twins"("id") ON DELETE CASCADE ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "runs" ADD CONSTRAINT "runs_scenarioId_fkey" FOREIGN KEY ("scenarioId") REFERENCES "scenarios"("id") ON DELETE SET NULL ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "runs" ADD CONSTRAINT "runs_parentId_fkey" FOREIGN KEY ("parentId") REFERENCES "runs"("id") ON DELETE CASCADE ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "run_events" ADD CONSTRAINT "run_events_runId_fkey" FOREIGN KEY ("runId") REFERENCES "runs"("id") ON DELETE CASCADE ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "result_parts" ADD CONSTRAINT "result_parts_runId_fkey" FOREIGN KEY ("runId") REFERENCES "runs"("id") ON DELETE CASCADE ON UPDATE CASCADE;
