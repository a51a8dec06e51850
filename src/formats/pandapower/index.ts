// pandapower networks saved with to_json, versions 2 and 3, modelled as pandapower's own power flow models them.
import { throwIfAny } from "../../twin/index.js";
import { isRecord } from "../files/json.js";
import type { OpenFile, Reader, TwinPart } from "../reader.js";
import { GridDraft } from "./draft.js";
import { readGenerators, readLoads, readShunts, readSubstations, readWards } from "./injections.js";
import { EndSwitches, readBusSwitches, readImpedances, readLines } from "./lines.js";
import { Net } from "./net.js";
import { readTransformers } from "./transformers.js";

/** Stored options of pandapower's power flow that change its result and that we do not follow. */
const UNFOLLOWED_OPTIONS = ["enforce_q_lims", "enforce_p_lims", "distributed_slack", "run_control", "tdpf"];
const LOOKUP_TABLE = /characteristic/;
const CONNECTION = /(^|_)bus(_dc)?(_plus|_minus)?$/;

export const pandapowerReader: Reader = {
  format: "pandapower",
  recognizes: ({ head }) => /"_class"\s*:\s*"(pandapowerNet|DataFrame)"/.test(head),
  read: (files) => files.map(readNetwork),
};

function readNetwork(file: OpenFile): TwinPart {
  const net = new Net(file);
  const draft = new GridDraft(net);
  const switches = new EndSwitches(draft);
  readSubstations(draft);
  readLines(draft, switches);
  readTransformers(draft, switches);
  readImpedances(draft);
  readBusSwitches(draft);
  readLoads(draft);
  readGenerators(draft);
  readShunts(draft);
  readWards(draft);
  accountForTheRest(draft);
  throwIfAny(net.problems);
  const name = net.setting("name");
  return {
    file: file.name,
    name: (typeof name === "string" && name.trim()) || undefined,
    grid: draft.grid,
    notes: draft.notes,
  };
}

/** Whatever else is in service at a bus would change the power flow, so it stops the import. */
function accountForTheRest(draft: GridDraft): void {
  const { net } = draft;
  for (const { id } of draft.active("controller"))
    draft.note("APPROXIMATED", "Controllers are not run, so taps and set-points stay as they were saved", id);
  for (const table of net.unreadTables()) {
    const [first] = net.rows(table);
    if (!first || LOOKUP_TABLE.test(table)) continue;
    if (first.has("in_service") && first.columnNames.some((column) => CONNECTION.test(column)))
      for (const row of draft.active(table))
        row.complain(
          "UNSUPPORTED",
          "",
          "This kind of element would change the power flow, and is not supported.",
          "Replace it by loads, generators, shunts or impedances at its operating point, or set in_service to false.",
        );
    else draft.note("SKIPPED", "Tables that play no part in a power flow are left out", table);
  }
  if (isRecord(net.setting("profiles")))
    draft.note("SKIPPED", "Time series stored in the network are left out; import them as a table", "profiles");
  for (const option of UNFOLLOWED_OPTIONS)
    if (net.option(option) === true) draft.note("SKIPPED", "Stored power flow options are not followed", option);
}
