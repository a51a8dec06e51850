import { History } from "lucide-preact";
import type { VNode } from "preact";
import type { RunEntry, Twin } from "../client/types.js";
import { dateTime, fixed, vehicles } from "../format.js";
import { Empty } from "../ui/states.js";
import { RUN_WORDS, STATUS_WORDS } from "../vocabulary.js";

const STATES = { QUEUED: "Queued", RUNNING: "Running", SUCCEEDED: "Done", FAILED: "Failed", CANCELLED: "Cancelled" };

interface RunListProps {
  runs: Twin["runs"];
  shown: (string | undefined)[];
  onOpen(run: RunEntry): void;
}

export function RunList({ runs: { nodes: runs, totalCount }, shown, onOpen }: RunListProps): VNode {
  if (runs.length === 0)
    return (
      <Empty icon={<History />} title="No runs yet">
        <p>Every solve and study of this twin will be listed here.</p>
      </Empty>
    );
  return (
    <ol aria-label="Runs, newest first">
      {runs.map((run) => (
        <li>
          <button class="entry" aria-current={shown.includes(run.id)} onClick={() => onOpen(run)}>
            <span>
              <b>{RUN_WORDS[run.kind]}</b>
              <small>
                {dateTime(run.createdAt)} · revision {run.revision}
              </small>
            </span>
            <span class="amount">
              {run.result ? (
                <>
                  {vehicles(run.result.capacity)}
                  <small>{STATUS_WORDS[run.result.status]}</small>
                </>
              ) : (
                <span class={`badge ${run.state.toLowerCase()}`}>{STATES[run.state]}</span>
              )}
            </span>
          </button>
        </li>
      ))}
      {totalCount > runs.length && (
        <li>
          <small>Older runs are in the API: {fixed(totalCount - runs.length)} more.</small>
        </li>
      )}
    </ol>
  );
}
