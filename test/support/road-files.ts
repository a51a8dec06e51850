// Imports road files that are given as text, and writes OpenStreetMap's two encodings from one description.
import { deflateSync } from "node:zlib";
import { PbfWriter } from "pbf";
import { importFiles } from "../../src/formats/index.js";
import { sourceFile } from "./mutation.js";

export const sourceFiles = (contents) => Object.entries(contents).map(([name, content]) => sourceFile(name, content));

/** The roads of `{ name: content }`, with the links by id and the report as one text. */
export async function importRoads(contents, options = {}) {
  const { twin, report } = await importFiles(sourceFiles(contents), options);
  return {
    ...twin.roads,
    twin,
    link: Object.fromEntries(twin.roads.links.map((link) => [link.id, link])),
    notes: report.notes.map(({ kind, message }) => `${kind} ${message}`).join("\n"),
  };
}

/** Nodes are `[id, longitude, latitude, tags?]` and ways `[id, nodes, tags]`. */
export function osmXml({ nodes, ways }, extra = "") {
  const tagged = (tags = {}) =>
    Object.entries(tags)
      .map(([key, value]) => `<tag k="${key}" v="${value}"/>`)
      .join("");
  return [
    '<?xml version="1.0" encoding="UTF-8"?>\n<osm version="0.6">',
    ...nodes.map(([id, lon, lat, tags]) => `<node id="${id}" lat="${lat}" lon="${lon}">${tagged(tags)}</node>`),
    ...ways.map(
      ([id, refs, tags]) => `<way id="${id}">${refs.map((ref) => `<nd ref="${ref}"/>`).join("")}${tagged(tags)}</way>`,
    ),
    `${extra}</osm>\n`,
  ].join("\n");
}

export function message(write) {
  const pbf = new PbfWriter();
  write(pbf);
  return pbf.finish();
}

/** `field` is 1 for a block as it is, 3 for zlib, and higher for other compressions. */
export function pbfBlock(type, content, field = 3) {
  const blob = message((pbf) => pbf.writeBytesField(field, field === 3 ? deflateSync(content) : content));
  const header = message((pbf) => {
    pbf.writeStringField(1, type);
    pbf.writeVarintField(3, blob.length);
  });
  return Buffer.concat([Buffer.from([0, 0, 0, header.length]), header, blob]);
}

export const pbfHeader = (feature = "DenseNodes") =>
  pbfBlock(
    "OSMHeader",
    message((pbf) => pbf.writeStringField(4, feature)),
  );

const differences = (values) => values.map((value, at) => value - (values[at - 1] ?? 0));

export function osmPbf({ nodes, ways }, { dense = true, compressed = true, granularity = 100, offset = 0 } = {}) {
  const strings = [""];
  const index = (text) => strings.push(text) - 1;
  const units = (degrees) => Math.round((degrees * 1e9 - offset) / granularity);
  const writeTags = (pbf, tags = {}) => {
    pbf.writePackedVarint(2, Object.keys(tags).map(index));
    pbf.writePackedVarint(3, Object.values(tags).map(index));
  };
  const denseNodes = (pbf) => {
    pbf.writePackedSVarint(1, differences(nodes.map(([id]) => id)));
    pbf.writePackedSVarint(8, differences(nodes.map((node) => units(node[2]))));
    pbf.writePackedSVarint(9, differences(nodes.map((node) => units(node[1]))));
    pbf.writePackedVarint(
      10,
      nodes.flatMap((node) => [
        ...Object.entries(node[3] ?? {})
          .flat()
          .map(index),
        0,
      ]),
    );
  };
  const plainNode =
    ([id, longitude, latitude, tags]) =>
    (pbf) => {
      pbf.writeSVarintField(1, id);
      writeTags(pbf, tags);
      pbf.writeSVarintField(8, units(latitude));
      pbf.writeSVarintField(9, units(longitude));
    };
  const way =
    ([id, refs, tags]) =>
    (pbf) => {
      pbf.writeVarintField(1, id);
      writeTags(pbf, tags);
      pbf.writePackedSVarint(8, differences(refs));
    };
  const list = (field, writers) =>
    message((pbf) => writers.forEach((write) => pbf.writeBytesField(field, message(write))));
  const groups = [dense ? list(2, [denseNodes]) : list(1, nodes.map(plainNode)), list(3, ways.map(way))];
  const block = message((pbf) => {
    pbf.writeBytesField(
      1,
      message((table) => strings.forEach((text) => table.writeStringField(1, text))),
    );
    for (const group of groups) pbf.writeBytesField(2, group);
    pbf.writeVarintField(17, granularity);
    pbf.writeVarintField(19, offset);
    pbf.writeVarintField(20, offset);
  });
  return Buffer.concat([pbfHeader(), pbfBlock("OSMData", block, compressed ? 3 : 1)]);
}
