// One twin: the side panel, the map and the charts of the day.
import { CloudOff } from "lucide-preact";
import type { VNode } from "preact";
import { useMemo } from "preact/hooks";
import { type Catalogue, loadTwin } from "./client/twins.js";
import type { Twin } from "./client/types.js";
import { DayChart } from "./charts/day-chart.js";
import { networkFigures } from "./charts/figures.js";
import { Stage } from "./map/stage.js";
import { SidePanel } from "./panels/side-panel.js";
import { type Loading, useLoad } from "./state/use-load.js";
import type { ChangeView } from "./state/use-view.js";
import { useWorkspace } from "./state/use-workspace.js";
import type { View } from "./state/view.js";
import { Empty, Failure, Waiting } from "./ui/states.js";

interface WorkspaceProps {
  catalogue: Catalogue;
  view: View;
  change: ChangeView;
}

/** Fills the page while something that it cannot do without is on its way, or has failed to come. */
export function Pending({ what, loading: { error, reload } }: { what: string; loading: Loading<unknown> }): VNode {
  return (
    <main>
      {error ? (
        <Empty icon={<CloudOff />} title={`The ${what} could not be loaded`}>
          <Failure error={error} retry={reload} />
        </Empty>
      ) : (
        <div class="empty">
          <Waiting>{`Loading the ${what}`}</Waiting>
        </div>
      )}
    </main>
  );
}

export function Workspace({ twinId, ...props }: WorkspaceProps & { twinId: string }): VNode {
  const twin = useLoad(twinId, (signal) => loadTwin(twinId, signal));
  if (!twin.value) return <Pending what="twin" loading={twin} />;
  return (
    <>
      <Failure title="What is shown may be out of date" error={twin.error} retry={twin.reload} />
      <OpenTwin {...props} twin={twin.value} reloadTwin={twin.reload} />
    </>
  );
}

function OpenTwin(props: WorkspaceProps & { twin: Twin; reloadTwin(): void }): VNode {
  const { catalogue, twin, view, change, reloadTwin } = props;
  const data = useWorkspace(twin, view, reloadTwin);
  const time = { minutes: data.minutes, onChange: (minutes: number) => change({ minutes }) };
  const plan = data.plan.value;
  const figures = useMemo(() => (plan?.day ? networkFigures(plan) : []), [plan]);
  return (
    <main class="workspace">
      <SidePanel {...{ twin, data, view, change, reloadTwin }} defaultScenario={catalogue.defaultScenario} />
      <Stage {...{ twin, data, time, view, change }} server={catalogue.server} />
      {plan?.day && view.buses === "voltage" && (
        <section class="charts" aria-label="The day">
          {figures.map((figure) => (
            <DayChart figure={figure} day={plan.day!} time={time} />
          ))}
        </section>
      )}
    </main>
  );
}
