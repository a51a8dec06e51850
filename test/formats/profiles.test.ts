import { describe, expect, test } from "@jest/globals";
import { fixtures, GRID, importOf, notesOf, refusalOf, twinOf } from "../support/imports.js";

const range = (count) => Array.from({ length: count }, (_, at) => at);
const clock = (minutes) =>
  [Math.floor(minutes / 60), minutes % 60].map((part) => String(part).padStart(2, "0")).join(":");
const profilesOf = async (text, options?) => (await twinOf({ "a.csv": text }, options)).profiles;
const HOURLY = range(24).map((hour) => hour / 20);
const lines = (header, row) => [header, ...HOURLY.map((value, hour) => row(hour, value))].join("\n");

describe("profiles of one day", () => {
  test.each([
    ["clock times", lines("time,home", (hour, value) => `${clock(60 * hour)},${value}`)],
    [
      "intervals",
      lines(
        "Zeit;home",
        (hour, value) => `${clock(60 * hour)}-${clock(60 * hour + 60)};${String(value).replace(".", ",")}`,
      ),
    ],
    ["times that end their hour", lines("time,home", (hour, value) => `${clock(60 * hour + 60)},${value}`)],
    ["AM and PM", lines("time,home", (hour, value) => `${hour % 12 || 12}:00 ${hour < 12 ? "AM" : "PM"},${value}`)],
    ["hours from 0", lines("hour,home", (hour, value) => `${hour},${value}`)],
    ["hours from 1", lines("Hour,home", (hour, value) => `${hour + 1},${value}`)],
    ["percent", lines("hour,home (%)", (hour) => `${hour},${5 * hour}`)],
    ["a row for each value", lines("profile,hour,value", (hour, value) => `home,${hour},${value}`)],
    ["a row for each profile", `name,${range(24)}\nhome,${HOURLY}`],
    ["a date and an hour", lines("date,hour,home", (hour, value) => `2024-03-01,${hour + 1},${value}`)],
  ])("are read with %s", async (_, text) => {
    expect(await profilesOf(text)).toEqual({ home: HOURLY });
  });

  test("are read without times when the file is said to hold them", async () => {
    const text = lines("home", (_, value) => String(value).replace(".", ","));
    expect(await profilesOf(text, { files: [{ file: "a.csv", table: "PROFILES" }] })).toEqual({ home: HOURLY });
  });

  test("are refused with a gap or a faulty value", async () => {
    const text = lines("time,home", (hour, value) => `${clock(60 * hour)},${value}`);
    expect((await refusalOf({ "a.csv": text.replace("05:00,0.25\n", "") })).message).toMatch(
      /"home" has no value.* at 05:00/,
    );
    expect((await refusalOf({ "a.csv": text.replace("00:00,0", "00:00,#N/V") })).message).toMatch(/line 2: "#N\/V"/);
  });
});

describe("time series", () => {
  const series = (stamp, header = "time,load_kw") =>
    [
      header,
      ...[
        [1, 2, 4, 3],
        [2, 4, 8, 6],
        [5, 5, 5, 5],
      ].flatMap((values, day) => values.map((value, step) => `${stamp(day + 1, clock(360 * step))},${value}`)),
    ].join("\n");
  const iso = series((day, time) => `2024-02-0${day}T${time}:00+01:00`);

  test("give their peak day, or a chosen one, as a share of the whole series' peak", async () => {
    expect(await profilesOf(iso)).toEqual({ load_kw: [0.25, 0.5, 1, 0.75] });
    expect(await profilesOf(iso, { profileDate: "2024-02-01" })).toEqual({ load_kw: [0.125, 0.25, 0.5, 0.375] });
    expect(await profilesOf(iso, { profileScale: "NONE" })).toEqual({ load_kw: [2, 4, 8, 6] });
    expect((await refusalOf({ "a.csv": iso }, { profileDate: "2024-03-01" })).message).toContain(
      "from 2024-02-01 to 2024-02-03",
    );
  });

  test("do not guess whether 01/02 is in January", async () => {
    const text = series((day, time) => `0${day}/02/2024 ${time}`);
    expect((await refusalOf({ "a.csv": text })).message).toMatch(/line 2: .*dateOrder/);
    expect(await profilesOf(text, { dateOrder: "DAY_FIRST", profileDate: "2024-02-03" })).toEqual({
      load_kw: Array(4).fill(0.625),
    });
  });

  test.each([
    [(day, time) => `${day}.2.2024 ${time}`, undefined],
    [(day, time) => `0${day}-Feb-24 ${time}`, undefined],
    [(day, time) => `2024/02/0${day},${time}`, "date,time,load_kw"],
  ])("are read with dates like those of %s", async (stamp, header) => {
    expect(await profilesOf(series(stamp, header), { profileDate: "2024-02-02" })).toEqual({
      load_kw: [0.25, 0.5, 1, 0.75],
    });
  });

  test("that are stamped at the end of each interval are moved to its start", async () => {
    const text = "time,load\n2024-02-01 08:00,0.1\n2024-02-01 16:00,0.2\n2024-02-02 00:00,0.3";
    expect(await profilesOf(text)).toEqual({ load: [0.1, 0.2, 0.3] });
  });

  test("pass over a peak day that is not whole, and say so", async () => {
    const result = await importOf({ "a.csv": iso.replace(/2024-02-02T06.*\n/, "") });
    expect(result.twin.profiles.load_kw).toEqual(Array(4).fill(0.625));
    expect(notesOf(result, "SKIPPED")).toContain("peak of 2024-02-02 is higher");
  });

  test("choose the peak day by load, not by sunshine", async () => {
    const text =
      "time,solar,demand\n2024-02-01 00:00,0,0.9\n2024-02-01 12:00,0.1,1\n2024-02-02 00:00,0,0.5\n2024-02-02 12:00,1,0.6";
    expect(await profilesOf(text)).toEqual({ solar: [0, 0.1], demand: [0.9, 1] });
  });

  test("are followed by the loads when their name or the option says so", async () => {
    const followed = async (files, options?) =>
      (await twinOf({ ...GRID, ...files }, options)).grid.loads.map(({ profile }) => profile);
    const other = { "a.csv": iso.replace("load_kw", "feeder 7") };
    expect(await followed(fixtures("demand.csv"))).toEqual(["load", "load"]);
    expect(await followed(other)).toEqual([undefined, undefined]);
    expect(await followed(other, { loadProfile: "feeder 7" })).toEqual(["feeder 7", "feeder 7"]);
    expect((await refusalOf({ ...GRID, ...other }, { loadProfile: "feeder" })).message).toContain(
      'Name one of "feeder 7"',
    );
  });
});

describe("a BDEW table", () => {
  // The layout of 1999, with made-up values: column k is at 10 (k + 1), and twice that from noon.
  const text = [
    ";Winter;;;Sommer;;;Übergangszeit;;",
    `[W]${";Samstag;Sonntag;Werktag".repeat(3)}`,
    ...range(96).map((step) =>
      [clock((15 * step + 15) % 1440), ...range(9).map((k) => 10 * (k + 1) * (step < 48 ? 1 : 2))].join(";"),
    ),
  ].join("\n");
  const read = async (name, options?) => Object.values((await twinOf({ [name]: text }, options)).profiles)[0];

  test("gives the season and type of day of a date", async () => {
    const sundayInJuly = await read("G0.csv", { profileDate: "2024-07-07", profileScale: "NONE" });
    expect([sundayInJuly.length, sundayInJuly[47], sundayInJuly[48]]).toEqual([96, 50, 100]);
    expect((await read("G0.csv", { profileDate: "2024-03-20" }))[0]).toBeCloseTo(30 / 180, 9);
    expect((await read("G0.csv")).slice(47, 49)).toEqual([0.5, 1]);
  });

  test("is multiplied by the factor of the day when it is for households", async () => {
    // On day 100 the published polynomial is -0.0392 + 0.32 - 0.702 + 0.21 + 1.24.
    expect((await read("H0.csv", { profileDate: "2024-04-09", profileScale: "NONE" }))[0]).toBeCloseTo(90 * 1.0288, 9);
  });
});
