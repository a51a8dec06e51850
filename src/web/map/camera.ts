// Where the map looks. Until the user moves it, it shows the whole network, whatever the size of the window.
import type { Map as MapLibre } from "maplibre-gl";
import type { Camera } from "../state/view.js";
import type { Box, Place } from "./graph.js";

/** Pixels around the whole network, with room for the tools along the top. */
export const PADDING = { top: 84, bottom: 28, left: 80, right: 80 };
/** What the inspector covers on the right. */
const INSPECTOR_PIXELS = 330;

export class MapCamera {
  private box?: Box;
  private selected?: Place;
  /** Undefined while the map shows the whole network. */
  private chosen?: Camera;
  private movedByUser = false;

  /** `onMove` hears only of the user's own moves. */
  constructor(
    private readonly map: MapLibre,
    onMove: (camera: Camera) => void,
  ) {
    map.on("movestart", ({ originalEvent }) => void (this.movedByUser ||= !!originalEvent));
    map.on("moveend", () => {
      if (!this.movedByUser) return;
      this.movedByUser = false;
      const { lat, lng } = map.getCenter();
      onMove((this.chosen = [map.getZoom(), lat, lng]));
    });
    map.on("resize", () => this.chosen || this.settle());
  }

  /** Sets what the whole network is, and gives the zoom at which it fits. */
  frame(box: Box): number {
    this.box = box;
    this.settle();
    return this.whole()?.zoom ?? 0;
  }

  look(camera: Camera | undefined): void {
    if (camera === this.chosen) return;
    this.chosen = camera;
    if (camera) this.map.jumpTo({ zoom: camera[0], center: { lat: camera[1], lng: camera[2] } });
    else this.settle();
  }

  keepInView(selected: Place | undefined): void {
    this.selected = selected;
    this.settle();
  }

  zoomBy(levels: number): void {
    this.map.stop();
    this.movedByUser = true;
    this.map.zoomTo(this.map.getZoom() + levels, { duration: 200 });
  }

  private settle(): void {
    const whole = !this.chosen && this.whole();
    if (whole) this.map.jumpTo(whole);
    if (!this.selected) return;
    const { clientWidth, clientHeight } = this.map.getContainer();
    const clearWidth = Math.max(clientWidth - INSPECTOR_PIXELS, clientWidth / 3);
    const { x, y } = this.map.project(this.selected);
    const across = x < 0 || x > clearWidth ? x - 0.7 * clearWidth : 0;
    const down = y < 0 || y > clientHeight ? y - clientHeight / 2 : 0;
    if (across || down) this.map.panBy([across, down], { animate: false });
  }

  private whole(): ReturnType<MapLibre["cameraForBounds"]> {
    if (!this.box || this.box[0] > this.box[2]) return undefined;
    const { clientWidth, clientHeight } = this.map.getContainer();
    const padding = Math.min(clientWidth, clientHeight) > 200 ? PADDING : 0;
    return this.map.cameraForBounds(this.box, { padding, maxZoom: 18 });
  }
}
