import { existsSync } from "node:fs";
import { resolve } from "node:path";

/** A path inside the folder of public data and acceptance cases. Only tests under test/public may use it. */
export function publicPath(...parts) {
  const root = resolve(process.env.VOLTLANE_TEST_DATA ?? "../shared");
  if (!existsSync(root)) throw new Error(`No public data at ${root}. Set VOLTLANE_TEST_DATA to its folder.`);
  return resolve(root, ...parts);
}
