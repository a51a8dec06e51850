import { describe, expect, test } from "@jest/globals";
import { gzipSync } from "node:zlib";
import iconv from "iconv-lite";
import { IMPORT_LIMITS, importFiles } from "../../src/formats/index.js";
import { GRID, importOf, notesOf, refusalOf, twinOf, workbookParts, zipOf } from "../support/imports.js";

const loads = GRID["loads.csv"];
const withLoads = (content) => ({ ...GRID, "loads.csv": content });
const EXPECTED = [
  { id: "Mühle", bus: "2", activeMw: 1.2505, reactiveMvar: 0.41 },
  { id: "Markt", bus: "3", activeMw: 0.83, reactiveMvar: 0.27225 },
];

describe("a table as people save it", () => {
  test.each<[string, any]>([
    ["a byte-order mark", `\ufeff${loads}`],
    ["UTF-16 with a mark", iconv.encode(loads, "utf-16le", { addBOM: true })],
    ["big-endian UTF-16 without one", iconv.encode(loads, "utf-16be")],
    ["Windows-1252", iconv.encode(loads, "windows-1252")],
    ["the DOS code page", iconv.encode(loads, "cp850")],
    ["Mac Roman with CR", iconv.encode(loads.replaceAll("\n", "\r"), "macintosh")],
    ["decomposed accents", loads.normalize("NFD")],
    ["CRLF", loads.replaceAll("\n", "\r\n")],
    ["tabs", loads.replaceAll(",", "\t")],
    ["Excel's sep line", `sep=|\n${loads.replaceAll(",", "|")}`],
    ["semicolons and decimal commas", loads.replaceAll(",", ";").replaceAll(".", ",")],
    ["quoted decimal commas", loads.replace(/(\d+)\.(\d+)/g, '"$1,$2"')],
    ["thousands separators", loads.replace("1250.5", '"1,250.5"')],
    ["titles and empty rows", `Loads, March 2024\nby,the planning office,,\n,,,\n\n${loads.replaceAll("\n", "\n\n")}`],
    [
      "capitals and stray spaces",
      loads.replace("id,bus,P (kW),Q (kvar)", "ID,BUS,p [KW],Q in kVAr").replaceAll(",", " ,\u00a0"),
    ],
    ["a row of units", loads.replace("P (kW),Q (kvar)", "P,Q\n-,-,kW,kvar")],
    ["units in two places", loads.replace("(kvar)", "(kvar)\n,,kW,kvar")],
    ["a row of totals", `${loads}Total,,2080.5,682.25\n`],
    ["ids written as floats", loads.replace(",2,", ",2.0,").replace(",3,", ",3.0,")],
    ["gzip", gzipSync(loads)],
  ])("gives the clean file's result with %s", async (_, content) => {
    expect((await twinOf(withLoads(content))).grid.loads).toEqual(EXPECTED);
  });

  test("has its assumed code page reported", async () => {
    const result = await importOf(withLoads(iconv.encode(loads.replace("Markt", "Markt – 5 €"), "windows-1252")));
    expect(result.twin.grid.loads[1].id).toBe("Markt – 5 €");
    expect(notesOf(result, "ASSUMED")).toMatch(/read as windows-1252.*Mühle/);
  });

  test.each([
    ["windows-1251", "Мельница"],
    ["windows-1250", "Łąka żółta"],
    ["shift_jis", "水車小屋"],
  ])("in %s is refused until its encoding is named", async (encoding, id) => {
    const files = withLoads(iconv.encode(loads.replace("Mühle", id), encoding));
    expect((await refusalOf(files)).problems).toMatchObject([
      { code: "AMBIGUOUS", line: 2, cure: expect.stringContaining("encoding") },
    ]);
    expect((await twinOf(files, { encoding })).grid.loads[0].id).toBe(id);
  });

  test("is refused when 1.250 could be either number, unless another cell or the option settles it", async () => {
    const doubtful = withLoads("bus;p_kw\n2;1.250\n3;830\n");
    const firstMw = async (files, options?) => (await twinOf(files, options)).grid.loads[0].activeMw;
    expect((await refusalOf(doubtful)).message).toMatch(
      /line 2: "1.250" in column "p_kw" could be 1.25 or 1250.*decimalSeparator/,
    );
    expect(await firstMw(doubtful, { decimalSeparator: "COMMA" })).toBe(1.25);
    expect(await firstMw(withLoads("bus;p_kw\n2;1.250\n3;830,5\n"))).toBe(1.25);
    expect(await firstMw(withLoads("bus;p_kw\n2;1.250\n3;830.5\n"))).toBe(0.00125);
  });

  test.each([
    ["unquoted decimal commas", "bus,p_kw\n2,1\n3,830,5\n", /line 3: The row has 3 cells/],
    [
      "a word for a number",
      'id,bus,p_kw\n"two\nlines",2,1\nb,3,about 5\n',
      /line 4: "about 5" in column "p_kw" is not a number/,
    ],
    ["an open quote", 'id,bus,p_kw\na,2,1\n"b,3,1\nc,3,1\n', /line 3: A quote/],
    ["an empty cell", "id,bus,p_kw\na,2,\n", /line 2: activeMw .*missing/],
    ["nothing in it", " \n", /empty/],
  ])("with %s is refused at its line", async (_, text, message) => {
    expect((await refusalOf(withLoads(text))).message).toMatch(message);
  });
});

describe("archives", () => {
  test("a zip is read as its files, and what is no input is reported", async () => {
    const result = await importOf({
      "grid.zip": zipOf({ ...GRID, "README.md": "# Hello", "__MACOSX/._a": "x", "costs.csv": "year,euro\n1,2\n" }),
    });
    expect(result.twin.grid.loads).toEqual(EXPECTED);
    expect(result.report.notes.filter(({ kind }) => kind === "SKIPPED").map(({ file }) => file)).toEqual([
      "grid.zip/README.md",
      "grid.zip/costs.csv",
    ]);
  });

  test("a damaged one is refused", async () => {
    const zip = Buffer.from(zipOf(GRID));
    zip[zip.indexOf("PK\x01\x02") + 16] ^= 1;
    expect((await refusalOf({ "a.zip": zip })).message).toMatch(/damaged \(wrong checksum/);
    expect((await refusalOf({ "a.gz": gzipSync(loads).subarray(0, 30) })).message).toContain("damaged");
  });

  test("one with no input in it is refused", async () => {
    expect((await refusalOf({ "a.zip": zipOf({ "costs.csv": "year,euro\n1,2\n" }) })).message).toContain(
      "Nothing could be imported",
    );
  });

  test.each([
    ["\xd0\xcf\x11\xe0\0\0\0\0", "Save it as .xlsx"],
    ["SQLite format 3\0\0\0\0", "GeoJSON"],
    ["<!DOCTYPE html><html>", "web page"],
    ["Dear planner", "not recognised"],
  ])("a file that starts with %j gets a cure", async (start, words) => {
    expect((await refusalOf({ data: Buffer.from(start, "latin1") })).message).toContain(words);
  });
});

describe("limits", () => {
  const expectTooLarge = async (contents, words) =>
    expect((await refusalOf(contents)).problems).toMatchObject([
      { code: "TOO_LARGE", fault: expect.stringContaining(words) },
    ]);

  test("too many bytes are refused unread", async () => {
    await expect(importFiles([{ name: "big", bytes: new Uint8Array(IMPORT_LIMITS.bytes + 1) }])).rejects.toThrow(
      /more than 268,435,456 bytes/,
    );
  });

  test("gzip that grows beyond the limit is stopped", async () => {
    const megabyte = gzipSync(Buffer.alloc(2 ** 20));
    await expectTooLarge({ "a.gz": Buffer.concat(Array(5000).fill(megabyte)) }, "after decompression");
  });

  test("a zip is refused by the size it states, and cannot grow beyond that", async () => {
    const stating = (size) => {
      const zip = Buffer.from(zipOf({ "a.csv": "a".repeat(100_000) }));
      zip.writeUInt32LE(size, zip.indexOf("PK\x01\x02") + 24);
      return { "a.zip": zip };
    };
    await expectTooLarge(stating(2 ** 30), "after decompression");
    expect((await refusalOf(stating(10))).message).toContain("damaged");
  });

  test("nesting, rows, columns and files are bounded", async () => {
    await expectTooLarge({ "a.json": `{"grid":${"[".repeat(100_000)}` }, "nested");
    await expectTooLarge({ "a.gz": gzipSync(gzipSync(gzipSync(gzipSync(loads)))) }, "archives inside");
    await expectTooLarge({ "a.csv": loads + "a,2,1,1\n".repeat(IMPORT_LIMITS.rows) }, "rows");
    await expectTooLarge({ "a.csv": `${loads}${",".repeat(IMPORT_LIMITS.columns)}x` }, "columns");
    await expectTooLarge(Object.fromEntries(Array.from({ length: 1001 }, (_, at) => [at, "x"])), "files");
  });

  test("a huge table that is wrong throughout has only its first problems listed", async () => {
    const { problems } = await refusalOf({
      "a.json": `{"version":1,"name":"x","grid":{"buses":[${"{},".repeat(60_000)}{}]}}`,
    });
    expect([problems.length, problems[0].path, problems[0].line]).toEqual([100, "grid.buses[0].id", 1]);
  });

  test("a small workbook cannot claim a huge sheet", async () => {
    const rows = '<row><c r="XFD1"><v>1</v></c></row>'.repeat(5000);
    const parts = { ...workbookParts({ a: [] }), "xl/worksheets/sheet0.xml": `<worksheet>${rows}</worksheet>` };
    await expectTooLarge({ "a.xlsx": zipOf(parts) }, "cells");
  });
});
