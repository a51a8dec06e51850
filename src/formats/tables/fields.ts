// The columns that each table of the twin can have, with their usual headings. docs/formats.md lists them.
import type { ElementKind } from "../elements.js";
import * as units from "./units.js";

export interface Field {
  type: "text" | "number" | "flag";
  /** Headings besides the field's own key, in the form of `unitKey` and without a unit. The first that is there wins. */
  names: string[];
  quantity?: units.Quantity;
  /** Whether a heading without a unit can only mean the field's own. "P" could be kW or MW, and is not guessed. */
  needsUnit?: boolean;
}

export interface TableShape {
  fields: Record<string, Field>;
  /** What an element needs: of each list, one field. */
  required: string[][];
  /** File and sheet names that suggest this table. */
  title: RegExp;
}

const list = (names: string): string[] => names.split(" ").filter(Boolean);
const text = (names = ""): Field => ({ type: "text", names: list(names) });
const flag = (names = ""): Field => ({ type: "flag", names: list(names) });
const number = (names = "", quantity?: units.Quantity): Field => ({ type: "number", names: list(names), quantity });
const measure = (names: string, quantity: units.Quantity): Field => ({ ...number(names, quantity), needsUnit: true });

/** `nouns` are what a row may be called: "line" gives the headings "line id", "line no" and "line". */
function identity(nouns: string): Record<string, Field> {
  const each = (endings: string[]): string => endings.flatMap((end) => list(nouns).map((noun) => noun + end)).join(" ");
  return {
    id: text(`${each(["id", "no", "nr", "number", "i", ""])} identifier index no nr number featureid`),
    name: text(`${each(["name"])} label title bezeichnung`),
  };
}

/** "port" gives the headings "ports", "number of ports", "port count" and the like. */
const countsOf = (nouns: string): string =>
  list(nouns)
    .map((noun) => `${noun}s num${noun}s n${noun}s numberof${noun}s noof${noun}s ${noun}count`)
    .join(" ");

const geometry = text("wkt geom thegeom wktgeom shape");
const position = {
  longitude: number("lon lng long lonwgs84 longitudewgs84 langengrad laengengrad", units.DEGREES),
  latitude: number("lat latwgs84 latitudewgs84 breitengrad", units.DEGREES),
  x: number("xcoord coordx xcoordinate easting east rechtswert ostwert"),
  y: number("ycoord coordy ycoordinate northing north hochwert nordwert"),
  geometry,
};

const bus = text("busid busno busnumber gridnode node nodeid knoten");
const inService = flag("inbetrieb enabled");
const profile = text("profilename profileid loadprofile profil lastprofil");
const ends = {
  from: text(
    "frombus frombusid fbus busfrom bus0 fromnode fromnodeid fromid nodefrom initnode anode startnode source start tail sendingend sendingbus sendingnode startbus sourcebus busa nodea node1 von u",
  ),
  to: text(
    "tobus tobusid tbus busto bus1 tonode tonodeid toid nodeto termnode bnode endnode target end head receivingend receivingbus receivingnode endbus targetbus busb nodeb node2 bus2 nach v",
  ),
};
const RATING =
  "rating rate ratea ratedpower rated capacity limit thermallimit thermalrating normalrating smax max sn snom sr size nennleistung";
const ratingMva = measure(`${RATING} s`, units.MVA);
const baseKv = measure(
  "base basevoltage nominalvoltage voltage vn vnom un unom voltagelevel nennspannung spannung",
  units.KV,
);
const voltagePu = number("vm vset vg setpoint voltage", units.PER_UNIT);
const lengthKm = measure("length len distance dist lange laenge", units.KM);

function power(active: string, reactive: string): Record<string, Field> {
  return {
    activeMw: measure(`p active activepower realpower power peak ${active} wirkleistung leistung`, units.MW),
    reactiveMvar: measure(`q reactive reactivepower ${reactive} blindleistung`, units.MVAR),
    apparentMva: measure(`s apparent apparentpower power peak ${active} scheinleistung`, units.MVA),
    powerFactor: number("pf cosphi cosφ leistungsfaktor"),
  };
}
const loadPower = power(
  "pd pl pload loadp activeload load demand peakload peakdemand maxload maxdemand last",
  "qd ql qload loadq reactiveload reactivedemand load demand",
);
const injection = { bus, profile, inService, scaling: number() };

export const SHAPES: Record<ElementKind, TableShape> = {
  BUSES: {
    title: /\b(bus(es|ses|bars?)?|sammelschienen?)\b/,
    required: [["id"], ["baseKv"]],
    fields: {
      ...identity("bus node knoten"),
      baseKv,
      minVoltagePu: number("minvoltage vmin umin minvm", units.PER_UNIT),
      maxVoltagePu: number("maxvoltage vmax umax maxvm", units.PER_UNIT),
      ...position,
      ...loadPower,
      profile,
      isSubstation: flag("slack isslack substation"),
      busType: text("type"),
    },
  },
  SUBSTATIONS: {
    title: /\b(substations?|sources?|slacks?|ext grids?|umspannwerke?)\b/,
    required: [["bus"]],
    fields: {
      ...identity("substation"),
      bus,
      voltagePu,
      angleDegrees: number("angle va", units.DEGREES),
      ratingMva,
      inService,
    },
  },
  BRANCHES: {
    title: /\b(branch(es)?|lines?|cables?|leitung(en)?)\b/,
    required: [
      ["from"],
      ["to"],
      ["resistanceOhm", "resistanceOhmPerKm", "resistancePu"],
      ["reactanceOhm", "reactanceOhmPerKm", "reactancePu"],
    ],
    fields: {
      ...identity("branch line cable"),
      ...ends,
      resistanceOhm: measure("r resistance r1", units.OHM),
      reactanceOhm: measure("x reactance x1", units.OHM),
      resistanceOhmPerKm: measure("r resistance r1", units.OHM_PER_KM),
      reactanceOhmPerKm: measure("x reactance x1", units.OHM_PER_KM),
      resistancePu: measure("r resistance", units.PER_UNIT),
      reactancePu: measure("x reactance", units.PER_UNIT),
      baseMva: number("sbase", units.MVA),
      lengthKm,
      conductanceMicrosiemens: measure("g conductance", units.MICROSIEMENS),
      susceptanceMicrosiemens: measure("b susceptance", units.MICROSIEMENS),
      susceptanceMicrosiemensPerKm: measure("b susceptance", units.MICROSIEMENS_PER_KM),
      tapRatio: number("ratio"),
      shiftDegrees: number("shift phaseshift", units.DEGREES),
      ratingMva,
      ratingKa: measure(
        "maxi imax inom ampacity maxcurrent ratedcurrent currentrating currentlimit current rating thermalrating normalrating capacity limit thermallimit max",
        units.KA,
      ),
      parallel: number("circuits"),
      closed: flag("isclosed status inservice state switch switchstate geschlossen inbetrieb"),
      open: flag("isopen normallyopen tie offen"),
      geometry,
    },
  },
  LOADS: {
    title: /\b(loads?|demands?|consumers?|customers?|lasten|verbraucher)\b/,
    required: [["bus"], ["activeMw", "apparentMva"]],
    fields: { ...identity("load"), ...injection, ...loadPower },
  },
  GENERATORS: {
    title: /\b(s?gens?|generators?|generation|pv|solar|wind|erzeuger)\b/,
    required: [["bus"], ["activeMw", "apparentMva"]],
    fields: {
      ...identity("generator gen"),
      ...injection,
      ...power("pg pgen gen generation pv solar", "qg qgen"),
      voltagePu,
    },
  },
  SHUNTS: {
    title: /\b(shunts?)\b/,
    required: [["bus"], ["reactiveMvar"]],
    fields: {
      ...identity("shunt"),
      bus,
      activeMw: measure("p", units.MW),
      reactiveMvar: measure("q", units.MVAR),
      inService,
    },
  },
  SOPS: {
    title: /\b(sops?|soft open points?)\b/,
    required: [["from"], ["to"], ["ratingMva"]],
    fields: { ...identity("sop"), ...ends, ratingMva, lossFactor: number("loss losses", units.PER_UNIT), inService },
  },
  ROAD_NODES: {
    title: /\b((road|street) nodes?|junctions?|intersections?)\b/,
    required: [["id"]],
    fields: {
      ...identity("roadnode node junction"),
      ...position,
      throughTraffic: flag(),
      isZone: flag("centroid iscentroid"),
    },
  },
  LINKS: {
    title: /\b(links?|roads?|streets?|strassen)\b(?! node)/,
    required: [["from"], ["to"], ["capacityVph", "laneCapacityVph"], ["freeFlowMinutes", "speedKmh"]],
    fields: {
      ...identity("link road edge"),
      ...ends,
      capacityVph: number("capacity cap kapazitat", units.PER_HOUR),
      laneCapacityVph: number("lanecapacity capacityperlane", units.PER_HOUR),
      lanes: number("numlanes lanecount"),
      freeFlowMinutes: measure("freeflow freeflowtime fftime fft fftt t0 traveltime time fahrzeit", units.MINUTES),
      speedKmh: measure("speed freespeed freeflowspeed speedlimit maxspeed geschwindigkeit", units.KMH),
      lengthKm,
      bprAlpha: number("alpha b"),
      bprBeta: number("beta power"),
      extraCostMinutes: measure("extracost", units.MINUTES),
      blocked: flag("closed"),
      oneWay: flag("directed"),
      twoWay: flag("bidirectional bothways"),
      geometry,
    },
  },
  TRIPS: {
    title: /\b(trips?|od)\b/,
    required: [["origin"], ["destination"], ["vehiclesPerHour"]],
    fields: {
      origin: text("o orig originid originzone originnode origtaz ozoneid fromzone fromnode from source quelle"),
      destination: text(
        "d dest destinationid destinationzone destinationnode destzone destnode desttaz dzoneid tozone tonode to target ziel",
      ),
      vehiclesPerHour: number("vph vehicles veh trips demand flow volume total count fahrten", units.PER_HOUR_OR_DAY),
      profile,
    },
  },
  STATIONS: {
    title: /\b(stations?|chargers?|charging|evse|evcs|evs?(?! loads?)|lade\w+)\b/,
    required: [
      ["bus", "longitude", "x", "geometry", "roadNode", "node"],
      ["chargerKw", "totalKw"],
    ],
    fields: {
      ...identity("station site"),
      bus: text("busid busno busnumber gridnode gridbus"),
      roadNode: text("roadnodeid trafficnode junction"),
      node: text("nodeid"),
      chargerKw: number(
        "charger chargerpower chargingpower chargerrating powerpercharger powerperport powerperpoint kwpercharger kwperport kwperpoint power maxpower max ratedpower rated rating ladeleistung leistung",
        units.KW,
      ),
      totalKw: number("total totalpower sitepower anschlussleistung", units.KW),
      chargers: number(
        `${countsOf("charger chargepoint chargingpoint point port plug connector outlet socket stall")} evse count ladepunkte anzahlladepunkte anzahl`,
      ),
      share: number("weight"),
      ...position,
      inService,
    },
  },
};
