import { existsSync, readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "@jest/globals";
import { parseCase } from "../src/twin/index.js";

const PAGES = ["README.md", ...readdirSync("docs").map((name) => `docs/${name}`)].filter((name) =>
  name.endsWith(".md"),
);

const withoutCodeBlocks = (page) => readFileSync(page, "utf8").replace(/^```.*?^```/gms, "");

/** The anchors that GitHub gives a page's headings. */
function anchorsOf(page) {
  return [...withoutCodeBlocks(page).matchAll(/^#+ (.*)/gm)].map(([, heading]) =>
    heading
      .toLowerCase()
      .replace(/[^\p{L}\p{N}_ -]/gu, "")
      .replaceAll(" ", "-"),
  );
}

function resolves({ page, target }) {
  const [path, anchor] = target.split("#");
  const file = path ? join(dirname(page), path) : page;
  return existsSync(file) && (anchor === undefined || anchorsOf(file).includes(anchor));
}

test("every relative link in the manual leads to a file, and every anchor to a heading", () => {
  const links = PAGES.flatMap((page) =>
    [...withoutCodeBlocks(page).matchAll(/\]\((?!\w+:)([^)\s]+)/g)].map(([, target]) => ({ page, target })),
  );
  expect(links.length).toBeGreaterThan(PAGES.length);
  expect(links.filter((link) => !resolves(link))).toEqual([]);
});

test("the example in the description of the case file is a case", () => {
  const [, example] = /```json\n(.*?)```/s.exec(readFileSync("docs/case-file.md", "utf8"));
  expect(parseCase(JSON.parse(example)).twin.stations).toHaveLength(1);
});
