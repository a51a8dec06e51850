import { execFileSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "@jest/globals";
import { workspace } from "../support/command.js";
import { publicPath } from "../support/public-data.js";

const { folder, voltlane } = workspace();

test("what voltlane solve --json prints passes the independent plan checker as it is", async () => {
  const [input, output] = [publicPath("cases", "33bus-sop.json"), join(folder, "result.json")];
  writeFileSync(output, (await voltlane(["solve", input, "--json"])).stdout);
  const verdict = execFileSync(process.execPath, [publicPath("tools", "check-plan.mjs"), input, output]);
  expect(String(verdict)).toMatch(/^plan holds: 58\d\d vehicles/);
});
