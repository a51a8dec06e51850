// The map with all that belongs to it: the choice of colours, the pins, the inspector and the time bar.
import { Share2 } from "lucide-preact";
import type { VNode } from "preact";
import { useMemo, useState } from "preact/hooks";
import { stepIndex } from "../client/gis.js";
import { serverUrl } from "../client/http.js";
import { isUnderWay, type Server, type Twin } from "../client/types.js";
import type { Time } from "../charts/day-chart.js";
import { ExportDialog } from "../dialogs/export-dialog.js";
import { LIMITS_SHOWN } from "../panels/limits.js";
import type { ChangeView } from "../state/use-view.js";
import type { WorkspaceData } from "../state/use-workspace.js";
import { formatView, type View } from "../state/view.js";
import { Segmented } from "../ui/controls.js";
import { Failure, Waiting } from "../ui/states.js";
import { describeLimit, elementOf } from "../vocabulary.js";
import { Inspector } from "./inspector.js";
import { MapView } from "./map-view.js";
import { TimeBar } from "./time-bar.js";

const BUS_WORDS = { voltage: "Voltage", headroom: "Headroom", "least-headroom": "Least headroom" };

interface StageProps {
  twin: Twin;
  server: Server;
  data: WorkspaceData;
  time: Time;
  view: View;
  change: ChangeView;
}

export function Stage({ twin, server, data, time, view, change }: StageProps): VNode {
  const { limits, plan, headroom, headroomRun, study } = data;
  const [exporting, setExporting] = useState(false);
  const wantsHeadroom = view.buses !== "voltage";
  const showsHeadroom = wantsHeadroom && headroomRun !== undefined;
  const { value: dataset, error, reload } = showsHeadroom ? headroom : plan;
  const day = dataset?.day;
  const minutes = view.buses === "least-headroom" ? null : time.minutes;

  const { pins, marked } = useMemo(() => {
    const shown = day?.kind === "plan" ? limits : [];
    return {
      pins: shown.slice(0, LIMITS_SHOWN).map((limit, at) => ({
        element: elementOf(limit),
        number: at + 1,
        title: describeLimit(dataset?.network, limit),
      })),
      marked: [...new Set(shown.flatMap(({ steps }) => steps))],
    };
  }, [dataset, limits]);

  function message(): VNode | false {
    if (error) return <Failure title="The map could not be loaded" error={error} retry={reload} />;
    if (!dataset) return <Waiting>Loading the map</Waiting>;
    if (wantsHeadroom && study.value?.kind === "HEADROOM" && isUnderWay(study.value))
      return <Waiting>Calculating the headroom</Waiting>;
    if (wantsHeadroom && !headroomRun)
      return (
        <p>
          This twin's headroom has not been calculated.{" "}
          <button class="link" onClick={() => change({ tab: "studies", study: undefined, buses: "voltage" })}>
            Go to the studies
          </button>
        </p>
      );
    if (day && minutes !== null && stepIndex(day, minutes) < 0) return <p>This time of day was not calculated.</p>;
    return (
      dataset.network.buses.length + dataset.network.roads.length === 0 && <p>This twin has no buses or roads yet.</p>
    );
  }

  const notice = message();
  const outdated = showsHeadroom && headroomRun.revision < twin.revision;
  const tools = (
    <>
      <Segmented
        label="Colour buses by"
        options={BUS_WORDS}
        value={view.buses}
        onChange={(buses) => change({ buses })}
      />
      {outdated && <span class="notice warning">Headroom of the older revision {headroomRun.revision}</span>}
      <button class="button map-share" disabled={!dataset} onClick={() => setExporting(true)}>
        <Share2 size={14} /> Share
      </button>
    </>
  );
  const link = (): string =>
    serverUrl(formatView({ ...view, twin: twin.id, run: data.runId, minutes: time.minutes })).href;
  return (
    <section
      class="stage"
      aria-label="Map"
      onKeyDown={({ key }) => key === "Escape" && !exporting && change({ selected: undefined })}
    >
      <MapView {...{ dataset, minutes, pins, server, view, change, tools }}>
        {notice && <div class="map-message">{notice}</div>}
        {dataset && view.selected && (
          <Inspector
            dataset={dataset}
            selected={view.selected}
            time={time}
            onClose={() => change({ selected: undefined })}
          />
        )}
      </MapView>
      {day && minutes !== null && <TimeBar time={time} stepMinutes={day.stepMinutes} marked={marked} />}
      {exporting && dataset && (
        <ExportDialog dataset={dataset} minutes={minutes} link={link()} onClose={() => setExporting(false)} />
      )}
    </section>
  );
}
