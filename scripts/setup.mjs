// Makes a clone ready to run: installs the packages unless they are those of the lock file, then builds.
import { spawnSync } from "node:child_process";
import { existsSync, lstatSync, readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";

process.chdir(fileURLToPath(new URL("..", import.meta.url)));

/** @type {(file: string) => Record<string, { version?: string; optional?: boolean }>} */
const packagesIn = (file) => JSON.parse(readFileSync(file, "utf8")).packages;

/** npm writes this list last, so an install that was interrupted has none. */
function installedPackages() {
  try {
    return packagesIn("node_modules/.package-lock.json");
  } catch {
    return {};
  }
}

/** Versions are compared, not dates, which a checkout or a copy changes. Optional packages may be for other systems. */
function isInstalled() {
  const installed = installedPackages();
  return Object.entries(packagesIn("package-lock.json")).every(([path, { version, optional }]) => {
    if (path === "" || (optional && !installed[path])) return true;
    return installed[path]?.version === version && existsSync(path);
  });
}

function install() {
  // `npm ci` empties node_modules first, and through a link that would be another checkout's.
  if (lstatSync("node_modules", { throwIfNoEntry: false })?.isSymbolicLink())
    return console.error("node_modules differs from package-lock.json. It is a link, so it is left as it is.");
  console.error("Installing packages…");
  const { status } = spawnSync("npm ci --include=dev", { stdio: ["ignore", 2, 2], shell: true });
  if (status === 0) return;
  console.error("The packages could not be installed. Mend what npm reports above, and run this again.");
  process.exit(1);
}

const least = JSON.parse(readFileSync("package.json", "utf8")).engines.node.replace(">=", "");
if (process.versions.node.localeCompare(least, "en", { numeric: true }) < 0) {
  console.error(`Voltlane needs Node.js ${least} or later, and this is ${process.versions.node}.`);
  process.exit(1);
}
if (!isInstalled()) install();
await import("./build.mjs");
