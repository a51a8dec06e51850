// The MapLibre map, behind the few things that the dashboard asks of it. This file is loaded on demand.
import type { FeatureCollection } from "geojson";
import { type GeoJSONSource, Map as MapLibre, Marker, type PointLike, setWorkerUrl } from "maplibre-gl";
import workerUrl from "maplibre-gl/dist/maplibre-gl-worker.mjs?worker&url";
import "maplibre-gl/dist/maplibre-gl.css";
import { type ElementRef, LAYER_NAMES, type LayerName, nameOf, type Network } from "../client/gis.js";
import { power } from "../format.js";
import type { Camera } from "../state/view.js";
import { MapCamera } from "./camera.js";
import { anchorOf, type Drawing, type Shape } from "./drawing.js";
import { COLOURED_LAYERS, type Frame, type Key } from "./frame.js";
import { COLOURS } from "./scales.js";
import { icons, LABEL_FONT, type MapLayer, mapLayers } from "./style.js";

setWorkerUrl(workerUrl);

export interface Scene {
  network: Network;
  drawing: Drawing;
  key: Key;
}

/** A numbered marker on an element. */
export interface Pin {
  element: ElementRef;
  number: number;
  title: string;
}

export interface MapEvents {
  onSelect(element: ElementRef | undefined): void;
  onMove(camera: Camera): void;
}

const EMPTY: FeatureCollection = { type: "FeatureCollection", features: [] };
const CLICK_PIXELS = 6;
/** Where several elements lie under the pointer, the first of these wins. */
const CLICK_ORDER: LayerName[] = ["substations", "buses", "stations", "sops", "branches", "roads"];
/** Below this a SOP counts as idle and gets no arrow. */
const IDLE_MW = 0.0005;

export class NetworkMap {
  private scene?: Scene;
  private layers: MapLayer[] = [];
  private painted?: Frame;
  private markers: Marker[] = [];
  readonly camera: MapCamera;

  private constructor(
    private readonly map: MapLibre,
    private readonly events: MapEvents,
  ) {
    this.camera = new MapCamera(map, events.onMove);
    for (const [name, image] of Object.entries(icons())) map.addImage(name, image, { pixelRatio: 2 });
    map.touchZoomRotate.disableRotation();
    map.keyboard.disableRotation();
    map.on("click", ({ point }) => events.onSelect(this.elementAt(point)));
    map.on("mousemove", ({ point }) => {
      if (!map.isMoving()) map.getCanvas().style.cursor = this.elementAt(point) ? "pointer" : "";
    });
    map.on("idle", () => this.scene && this.setBusy(false));
  }

  static async open(container: HTMLElement, events: MapEvents): Promise<NetworkMap> {
    // Labels are drawn with the page's own font, so that no glyphs are fetched.
    await document.fonts.load(`12px "${LABEL_FONT}"`);
    const map = new MapLibre({
      container,
      style: {
        version: 8,
        sources: {},
        layers: [{ id: "paper", type: "background", paint: { "background-color": COLOURS.paper } }],
      },
      attributionControl: false,
      dragRotate: false,
      maxPitch: 0,
      fadeDuration: 0,
      renderWorldCopies: false,
      locale: { "Map.Title": "Map of the network. Arrow keys pan; plus and minus zoom." },
    });
    await map.once("style.load");
    return new NetworkMap(map, events);
  }

  close(): void {
    this.map.remove();
  }

  /** Raster tiles under the network, or none. */
  setBaseMap(url: string | null): void {
    if (this.map.getSource("base")) this.map.removeLayer("base").removeSource("base");
    if (!url) return;
    this.map.addSource("base", { type: "raster", tiles: [url], tileSize: 256, maxzoom: 19 });
    const paint = { "raster-saturation": -0.8, "raster-opacity": 0.55 };
    this.map.addLayer({ id: "base", source: "base", type: "raster", paint }, this.layers[0]?.id);
  }

  /** For the time between two scenes. */
  clear(): void {
    this.scene = undefined;
    this.setBusy(true);
  }

  show(scene: Scene): void {
    [this.scene, this.painted] = [scene, undefined];
    const { buses, roads, stations } = scene.network;
    for (const { id } of this.layers) this.map.removeLayer(id);
    // Fresh sources, since MapLibre fails when a tile that it was cutting for the old layers meets the new ones.
    for (const source of [...LAYER_NAMES, "selection", "pins"]) {
      if (this.map.getSource(source)) this.map.removeSource(source);
      this.map.addSource(source, { type: "geojson", data: EMPTY });
    }
    const zoom = this.camera.frame(scene.drawing.box);
    this.layers = mapLayers(scene.key, { zoom, buses: buses.length, roads: roads.length, stations: stations.length });
    for (const layer of this.layers) this.map.addLayer(layer);
    for (const layer of [...COLOURED_LAYERS, "substations"] as const) this.fill(layer);
  }

  /** Touches only the elements whose colour changes, which keeps a large network quick. */
  paint(frame: Frame): void {
    const { network, key } = this.scene!;
    for (const source of COLOURED_LAYERS)
      frame.classes[source].forEach((colour, id) => {
        if (colour !== (this.painted?.classes[source][id] ?? -1))
          this.map.setFeatureState({ source, id }, { class: colour });
      });
    this.painted = frame;
    this.fill("stations", (at) => {
      const kilowatts = frame.stationKw[at] ?? null;
      const label = nameOf(network.stations[at]) + (kilowatts === null ? "" : `\n${power(kilowatts)}`);
      return { label, share: Math.abs(kilowatts ?? 0) / (key.peakStationKw || 1), reverse: (kilowatts ?? 0) < 0 };
    });
    this.fill("sops", (at) => {
      const megawatts = frame.sopMw[at] ?? 0;
      if (Math.abs(megawatts) < IDLE_MW) return { label: "", share: 0 };
      const share = Math.min(Math.abs(megawatts) / (network.sops[at].properties.ratingMva || 1), 1);
      return { label: power(Math.abs(megawatts) * 1000), share, reverse: megawatts < 0 };
    });
  }

  hide(hidden: LayerName[]): void {
    for (const { id, source } of this.layers)
      this.map.setLayoutProperty(id, "visibility", hidden.some((name) => name === source) ? "none" : "visible");
  }

  select(element: ElementRef | undefined): void {
    const geometry = element && this.shapeOf(element);
    this.source("selection").setData(geometry ? { type: "Feature", geometry, properties: null } : EMPTY);
    this.camera.keepInView(geometry && anchorOf(geometry));
  }

  pin(pins: Pin[]): void {
    for (const marker of this.markers) marker.remove();
    const standing = new Map<string, number>();
    this.markers = pins.flatMap(({ element, number, title }) => {
      const shape = this.shapeOf(element);
      if (!shape) return [];
      const place = anchorOf(shape);
      const before = standing.get(place.join()) ?? 0;
      standing.set(place.join(), before + 1);
      const button = Object.assign(document.createElement("button"), { className: "pin", title, ariaLabel: title });
      button.textContent = String(number);
      button.addEventListener("click", (event) => {
        event.stopPropagation();
        this.events.onSelect(element);
      });
      const offset: PointLike = [before * 22, shape.type === "Point" ? -12 : -4];
      return [new Marker({ element: button, anchor: "bottom", offset }).setLngLat(place).addTo(this.map)];
    });
    this.source("pins").setData({
      type: "MultiPoint",
      coordinates: this.markers.map((pin) => pin.getLngLat().toArray()),
    });
  }

  private setBusy(busy: boolean): void {
    this.map.getContainer().setAttribute("aria-busy", String(busy));
  }

  private source(name: string): GeoJSONSource {
    return this.map.getSource<GeoJSONSource>(name)!;
  }

  /** A feature's id is its position in the layer. A `reverse` line is turned round, so that its arrow follows it. */
  private fill(layer: LayerName, more?: (at: number) => { label: string; share: number; reverse?: boolean }): void {
    const { network, drawing } = this.scene!;
    const features = network[layer].map((element, id) => {
      const open = element.properties.closed === false || element.properties.blocked === true;
      const properties = { label: layer === "buses" ? element.id : nameOf(element), open, ...more?.(id) };
      const shape = drawing.shapes[layer][id];
      const turned = properties.reverse && shape.type === "LineString";
      const geometry = turned ? { ...shape, coordinates: shape.coordinates.toReversed() } : shape;
      return { type: "Feature" as const, id, geometry, properties };
    });
    this.setBusy(true);
    this.source(layer).setData({ type: "FeatureCollection", features });
  }

  private shapeOf({ layer, id }: ElementRef): Shape | undefined {
    return this.scene?.drawing.shapes[layer][this.scene.network[layer].findIndex((element) => element.id === id)];
  }

  private elementAt({ x, y }: { x: number; y: number }): ElementRef | undefined {
    const layers = this.layers.map(({ id }) => id).filter((id) => !/^selected|labels$|room$/.test(id));
    // Right under the pointer first, so that a station's ring can be told from the bus at its centre.
    for (const reach of [1, CLICK_PIXELS]) {
      const corners: [PointLike, PointLike] = [
        [x - reach, y - reach],
        [x + reach, y + reach],
      ];
      const hits = this.map.queryRenderedFeatures(corners, { layers });
      for (const layer of CLICK_ORDER) {
        const element = this.scene?.network[layer][Number(hits.find(({ source }) => source === layer)?.id)];
        if (element) return { layer, id: element.id };
      }
    }
    return undefined;
  }
}
