import { useEffect, useState } from "preact/hooks";
import { follow } from "../client/graphql.js";
import { loadRun } from "../client/runs.js";
import { isUnderWay, type Progress, type Run } from "../client/types.js";
import { type Loading, useLoad } from "./use-load.js";

export interface FollowedRun extends Loading<Run> {
  /** Its reports so far, while it is under way. */
  reports: Progress[];
}

/** A run, followed live until it ends. */
export function useRun(twinId: string, id: string | undefined, onEnd: () => void): FollowedRun {
  const run = useLoad(id, (signal) => loadRun(twinId, id!, signal));
  const [reports, setReports] = useState<Progress[]>([]);
  const live = run.value && isUnderWay(run.value) ? run.value.id : undefined;

  useEffect(() => {
    if (!live) return;
    const stop = follow<Progress | { phase: null }>("solveProgress", live, {
      // An event without a phase is only a change of state.
      onEvent: (event) => event.phase && setReports((before) => [...before, event]),
      onBreak() {
        run.reload();
        onEnd();
      },
    });
    return () => {
      stop();
      setReports([]);
    };
  }, [live]);

  return { ...run, reports };
}
