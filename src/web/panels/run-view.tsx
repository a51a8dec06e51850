import type { ComponentChildren, VNode } from "preact";
import { isUnderWay, type Run, type Twin } from "../client/types.js";
import { dateTime } from "../format.js";
import type { FollowedRun } from "../state/use-run.js";
import { Failure, Lines, Notice, Waiting } from "../ui/states.js";
import { RUN_WORDS } from "../vocabulary.js";
import { RunProgress } from "./run-progress.js";

interface RunViewProps {
  followed: FollowedRun;
  twin: Twin;
  /** Draws the result of a run that has succeeded. */
  children(run: Run): ComponentChildren;
}

/** A run of any kind, in whatever state it is. */
export function RunView({ followed: { value: run, error, reload, reports }, twin, children }: RunViewProps): VNode {
  const failure = <Failure title="The run could not be loaded" error={error} retry={reload} />;
  if (!run) return error ? failure : <Waiting>Loading the run</Waiting>;
  return (
    <>
      {failure}
      {run.revision < twin.revision && (
        <Notice tone="warning" title="The twin has changed since">
          <p>
            This run belongs to revision {run.revision}, and the twin is now at revision {twin.revision}. Run it again
            for current figures.
          </p>
        </Notice>
      )}
      {isUnderWay(run) && <RunProgress run={run} reports={reports} />}
      {run.state === "SUCCEEDED" && children(run)}
      {run.state === "CANCELLED" && <Notice tone="info" title="This run was cancelled" />}
      {run.failure && (
        <Notice tone="error" title="This run failed">
          <Lines
            lines={
              run.failure.problems.length > 0
                ? run.failure.problems.map(({ message }) => message)
                : [run.failure.message]
            }
          />
        </Notice>
      )}
      <small>
        {RUN_WORDS[run.kind]} · revision {run.revision} · {dateTime(run.createdAt)}
      </small>
    </>
  );
}
