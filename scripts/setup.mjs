// Makes a clone ready to run: installs the packages unless they are those of the lock file, then builds.
import { spawnSync } from "node:child_process";
import { existsSync, lstatSync, readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";

process.chdir(fileURLToPath(new URL("..", import.meta.url)));

/** @type {(file: string) => any} */
const readJson = (file) => JSON.parse(readFileSync(file, "utf8"));

/** @type {(folder: string) => string | undefined} */
function versionIn(folder) {
  try {
    return readJson(`${folder}/package.json`).version;
  } catch {
    return undefined;
  }
}

/** Versions are compared, not dates, which a checkout or a copy changes. Optional packages may be for other systems. */
function isInstalled() {
  // npm writes this file last, so an install that was interrupted has none.
  if (!existsSync("node_modules/.package-lock.json")) return false;
  return Object.entries(readJson("package-lock.json").packages).every(
    ([folder, { version, optional }]) => !folder || versionIn(folder) === version || (optional && !existsSync(folder)),
  );
}

function install() {
  // `npm ci` empties node_modules first, and through a link that would be another checkout's.
  if (lstatSync("node_modules", { throwIfNoEntry: false })?.isSymbolicLink())
    return console.error("node_modules differs from package-lock.json. It is a link, so it is left as it is.");
  console.error("Installing packages…");
  // No package needs its install script, and newer versions of npm skip them anyway.
  const { status } = spawnSync("npm ci --include=dev --ignore-scripts --loglevel=error", {
    stdio: ["ignore", 2, 2],
    shell: true,
  });
  if (status === 0) return;
  console.error("The packages could not be installed. Mend what npm reports above, and run this again.");
  process.exit(1);
}

const least = readJson("package.json").engines.node.replace(">=", "");
if (process.versions.node.localeCompare(least, "en", { numeric: true }) < 0) {
  console.error(`Voltlane needs Node.js ${least} or later, and this is ${process.versions.node}.`);
  process.exit(1);
}
if (!isInstalled()) install();
await import("./build.mjs");
