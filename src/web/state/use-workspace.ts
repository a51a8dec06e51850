// Works out from the view what to load for a twin: its run, its study, and the data for the map and the charts.
import { useEffect, useMemo } from "preact/hooks";
import { type Dataset, datasetPath, type Day, loadDataset } from "../client/gis.js";
import { follow } from "../client/graphql.js";
import { makesPlan, type Twin } from "../client/types.js";
import { type MarkedLimit, markedLimits } from "../panels/limits.js";
import { type Loading, useLoad } from "./use-load.js";
import { type FollowedRun, useRun } from "./use-run.js";
import type { View } from "./view.js";

/** The evening peak: the time shown when no limit suggests one. */
const EVENING_MINUTES = 18 * 60;

export interface WorkspaceData {
  runId?: string;
  run: FollowedRun;
  study: FollowedRun;
  limits: MarkedLimit[];
  /** The run's day or, until there is one, the bare twin. */
  plan: Loading<Dataset>;
  /** The headroom run that the map would show: the open study, or else the twin's latest. */
  headroomRun?: { id: string; revision: number };
  headroom: Loading<Dataset>;
  minutes: number;
}

export function useWorkspace(twin: Twin, view: View, reloadTwin: () => void): WorkspaceData {
  useEffect(() => {
    const listener = { onEvent: reloadTwin, onBreak: reloadTwin };
    const stops = [
      follow("twinChanged", twin.id, { ...listener, after: twin.revision }),
      follow("capacityChanged", twin.id, listener),
    ];
    return () => stops.forEach((stop) => stop());
  }, [twin.id]);

  const runId = view.run ?? twin.latestCapacity?.id ?? twin.runs.nodes.find(makesPlan)?.id;
  const run = useRun(twin.id, runId, reloadTwin);
  const study = useRun(twin.id, view.study, reloadTwin);
  const limits = useMemo(() => markedLimits(run.value), [run.value]);

  const solved = run.value?.state === "SUCCEEDED" && makesPlan(run.value);
  const waiting = runId !== undefined && !run.value && !run.error;
  const planPath = solved ? datasetPath("runs", runId!) : datasetPath("twins", twin.id);
  const plan = useDataset(waiting ? undefined : planPath, solved ? "plan" : null, solved ? 0 : twin.revision);

  const openHeadroom = study.value?.headroom ? study.value : undefined;
  const headroomRun = openHeadroom ?? twin.latestHeadroom ?? undefined;
  const wanted = headroomRun && (openHeadroom || view.buses !== "voltage");
  const headroom = useDataset(wanted ? datasetPath("runs", headroomRun.id) : undefined, "headroom");

  const firstBinding = limits[0] && limits[0].step * run.value!.scenario.stepMinutes;
  const minutes = view.minutes ?? firstBinding ?? EVENING_MINUTES;
  return { runId, run, study, limits, plan, headroomRun, headroom, minutes };
}

function useDataset(path: string | undefined, kind: Day["kind"] | null, revision = 0): Loading<Dataset> {
  return useLoad(path && `${path} ${revision}`, (signal) => loadDataset(path!, kind, signal));
}
