import { afterEach, expect, jest, test } from "@jest/globals";
import { withProgress } from "../../src/cli/progress.js";
import { fixed, room, table } from "../../src/cli/text.js";
import { spans } from "../../src/cli/views/limits.js";

afterEach(() => void jest.restoreAllMocks());

test("columns line up around wide and combining characters", () => {
  const columns = [
    { heading: "Bus", cell: ([id]) => id, left: true },
    { heading: "kW", cell: ([, kw]) => fixed(kw) },
  ];
  expect(
    table(columns, [
      ["北站", 1200],
      ["e\u0301", -0.2],
    ]),
  ).toEqual(["  Bus      kW", "  ────  ─────", "  北站  1,200", "  e\u0301         0"]);
});

test("room is rounded down, and unlimited where it is null", () => {
  expect([room(1999.99, 1), room(7), room(null)]).toEqual(["1,999.9", "7", "unlimited"]);
});

test("steps that follow each other become one span of the day", () => {
  expect(spans([73, 0, 72, 95], 15)).toBe("00:00–00:15, 18:00–18:30, 23:45–24:00");
});

test("on a terminal progress is one line that fits, and is cleared when the work fails", async () => {
  const written = [];
  const terminal = { isTTY: true, columns: 40, write: (text) => written.push(text) };
  jest.spyOn(process, "stderr", "get").mockReturnValue(terminal as any);
  jest.replaceProperty(process, "env", { TERM: "xterm" });
  const work = withProgress({}, ({ onProgress }) => {
    onProgress({ phase: "STUDYING", iteration: 1, fractionDone: 0.25, message: "Solving a very long name indeed" });
    throw new Error("failed");
  });
  await expect(work).rejects.toThrow("failed");
  expect(written).toEqual([`\r\x1b[2K${"█".repeat(5)}${"░".repeat(15)} Solving a very lon`, "\r\x1b[2K"]);
});
