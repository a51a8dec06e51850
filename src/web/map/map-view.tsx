// The map as a component: it keeps MapLibre in step with the view.
import { Maximize, Minus, Plus } from "lucide-preact";
import type { ComponentChildren, VNode } from "preact";
import { useEffect, useMemo, useRef } from "preact/hooks";
import type { Dataset } from "../client/gis.js";
import type { Server } from "../client/types.js";
import { useLoad } from "../state/use-load.js";
import type { ChangeView } from "../state/use-view.js";
import type { View } from "../state/view.js";
import { IconButton } from "../ui/controls.js";
import { Notice } from "../ui/states.js";
import { draw } from "./drawing.js";
import { Finder } from "./finder.js";
import { frameAt, keyOf } from "./frame.js";
import { Legend } from "./legend.js";
import type { NetworkMap, Pin } from "./network-map.js";

interface MapViewProps {
  dataset?: Dataset;
  /** Null for the day as a whole. */
  minutes: number | null;
  pins: Pin[];
  server: Server;
  view: View;
  change: ChangeView;
  /** Shown beside the finder. */
  tools: ComponentChildren;
  /** Laid over the map. */
  children: ComponentChildren;
}

export function MapView({ dataset, minutes, pins, server, view, change, tools, children }: MapViewProps): VNode {
  const container = useRef<HTMLDivElement>(null);
  const { value: map, error } = useLoad("map", async (signal) => {
    const { NetworkMap } = await import("./network-map.js");
    const opened = await NetworkMap.open(container.current!, {
      onSelect: (selected) => change({ selected }),
      onMove: (camera) => change({ camera }),
    });
    if (signal.aborted) opened.close();
    signal.addEventListener("abort", () => opened.close());
    return opened;
  });

  const scene = useMemo(
    () => dataset && { network: dataset.network, drawing: draw(dataset.network), key: keyOf(dataset) },
    [dataset],
  );
  const frame = useMemo(() => scene && frameAt(dataset!, scene.key, minutes), [scene, minutes]);
  const baseMapUrl = scene?.drawing.geographic ? server.baseMapUrl : null;

  const useOnMap = (update: (map: NetworkMap) => void, ...inputs: unknown[]): void =>
    useEffect(() => void (map && scene && update(map)), [map, scene, ...inputs]);
  useEffect(() => (scene ? map?.show(scene) : map?.clear()), [map, scene]);
  useOnMap((map) => map.camera.look(view.camera), view.camera);
  useOnMap((map) => map.setBaseMap(baseMapUrl), baseMapUrl);
  useOnMap((map) => map.paint(frame!), frame);
  useOnMap((map) => map.hide(view.hidden), view.hidden);
  useOnMap((map) => map.select(view.selected), view.selected);
  useOnMap((map) => map.pin(pins), pins);

  const hasBlanks = useMemo(() => {
    if (!scene || !dataset?.day) return false;
    const { buses, branches } = scene.network;
    const unrated = branches.some(({ properties }) => properties.closed && properties.ratingMva === null);
    return (unrated && !!scene.key.scales.branches) || buses.some(({ properties }) => properties.cutOff);
  }, [scene]);

  return (
    <>
      <div class={scene ? "map" : "map stale"}>
        <div class="map-canvas" ref={container} aria-busy="true" />
        <div class="map-tools">
          {scene && <Finder network={scene.network} onSelect={(selected) => change({ selected })} />}
          {tools}
        </div>
        <div class="map-zoom">
          <IconButton label="Zoom in" onClick={() => map?.camera.zoomBy(1)}>
            <Plus size={16} />
          </IconButton>
          <IconButton label="Zoom out" onClick={() => map?.camera.zoomBy(-1)}>
            <Minus size={16} />
          </IconButton>
          <IconButton label="Show the whole network" onClick={() => change({ camera: undefined })}>
            <Maximize size={15} />
          </IconButton>
        </div>
        <small class="map-note">
          {[scene?.drawing.note, baseMapUrl && server.baseMapAttribution].filter(Boolean).join(" · ")}
        </small>
        {error && (
          <div class="map-message">
            <Notice tone="error" title="The map cannot be drawn">
              <p>It needs a browser with WebGL 2. The results, the charts and the finder work without it.</p>
            </Notice>
          </div>
        )}
        {children}
      </div>
      {scene && (
        <Legend
          network={scene.network}
          mapKey={scene.key}
          hasBlanks={hasBlanks}
          hidden={view.hidden}
          onHide={(hidden) => change({ hidden })}
        />
      )}
    </>
  );
}
