// Files on disk, with the errors that a user can mend reported as bad input.
import { createReadStream } from "node:fs";
import { readdir, realpath, rename, rm, stat, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { checkLimit, IMPORT_LIMITS } from "../formats/limits.js";
import type { SourceFile } from "../formats/reader.js";
import { InputError, type Problem, throwIfAny } from "../twin/index.js";

/** The demo twin that ships with the package. */
export const DEMO_FILE = fileURLToPath(new URL("../../examples/demo.json", import.meta.url));

const CHECK_PATH = "Check the path.";
const FAULTS: Record<string, [fault: string, cure: string] | undefined> = {
  ENOENT: ["There is no such file or folder.", CHECK_PATH],
  ENOTDIR: ["Part of this path is not a folder.", CHECK_PATH],
  ENAMETOOLONG: ["The name is too long.", CHECK_PATH],
  ELOOP: ["Its links run in a circle.", CHECK_PATH],
  EISDIR: ["This is a folder.", "Name a file."],
  EACCES: ["Permission is denied.", "Change its permissions."],
  EPERM: ["Permission is denied.", "Change its permissions."],
  EROFS: ["The disk is read-only.", "Choose another place."],
};

/** Runs `access`, and words a wrong path as an InputError. */
async function atPath<Value>(file: string, access: () => Promise<Value>): Promise<Value> {
  try {
    return await access();
  } catch (error) {
    const known = FAULTS[(error as NodeJS.ErrnoException).code ?? ""];
    if (!known) throw error;
    const cure = file === "demo" ? "For the demo, write --demo." : known[1];
    throw new InputError([{ code: "UNREADABLE_FILE", path: "", file: file || '""', fault: known[0], cure }]);
  }
}

/** Reads a file, a pipe, or standard input for `-`. `bytesBefore` counts towards the limit of one import. */
export function readSource(path: string, bytesBefore = 0): Promise<SourceFile> {
  const name = path === "-" ? "standard input" : path;
  return atPath(name, async () => {
    const check = (bytes: number): void => checkLimit(name, bytesBefore + bytes, IMPORT_LIMITS.bytes, "bytes");
    if (path !== "-") check((await stat(path)).size);
    const chunks: Buffer[] = [];
    let size = 0;
    for await (const chunk of path === "-" ? process.stdin : createReadStream(path, { highWaterMark: 2 ** 20 })) {
      chunks.push(chunk);
      check((size += chunk.length));
    }
    return { name, bytes: Buffer.concat(chunks) };
  });
}

/** The files in a folder and below it, by name, without hidden ones. A link to a folder is refused when it is read. */
async function filesIn(folder: string, found: string[] = []): Promise<string[]> {
  const entries = await atPath(folder, () => readdir(folder, { withFileTypes: true }));
  for (const entry of entries.filter(({ name }) => !name.startsWith(".")).sort((a, b) => (a.name < b.name ? -1 : 1))) {
    if (entry.isDirectory()) await filesIn(join(folder, entry.name), found);
    else if (entry.isFile() || entry.isSymbolicLink()) found.push(join(folder, entry.name));
    checkLimit(folder, found.length, IMPORT_LIMITS.files, "files");
  }
  return found;
}

/** Reads files and folders. Throws one InputError for all the paths that cannot be read. */
export async function readSources(paths: readonly string[]): Promise<SourceFile[]> {
  const sources: SourceFile[] = [];
  const problems: Problem[] = [];
  let bytes = 0;
  for (const path of paths)
    try {
      const bundled = path !== "-" && (await atPath(path, () => stat(path))).isDirectory();
      const files = bundled ? await filesIn(path) : [path];
      if (files.length === 0)
        problems.push({
          code: "MISSING_VALUE",
          path: "",
          file: path,
          fault: "This folder is empty.",
          cure: CHECK_PATH,
        });
      for (const file of files) {
        const source = { ...(await readSource(file, bytes)), bundled };
        sources.push(source);
        bytes += source.bytes.length;
      }
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      problems.push(...error.problems);
    }
  throwIfAny(problems);
  return sources;
}

/** A JSON file's value, read with the same tolerance of encodings as a case file. */
export async function readJsonFile(path: string): Promise<unknown> {
  const [{ readJson }, { openFile }] = await Promise.all([
    import("../formats/files/json.js"),
    import("../formats/files/text.js"),
  ]);
  return readJson(openFile(await readSource(path)));
}

export async function isSameFile(path: string, other: string): Promise<boolean> {
  const [a, b] = await Promise.all([path, other].map((each) => stat(each, { bigint: true }).catch(() => undefined)));
  return a !== undefined && b !== undefined && a.dev === b.dev && a.ino === b.ino;
}

/** Writes a file whole or not at all. A device or a pipe is written to, never replaced. */
export function saveFile(path: string, content: string): Promise<void> {
  return atPath(path, async () => {
    const existing = await stat(path).catch(() => undefined);
    if (existing && !existing.isFile()) return writeFile(path, content);
    const target = existing ? await realpath(path) : path;
    const partial = `${target}.${process.pid}.partial`;
    try {
      await writeFile(partial, content, { mode: existing?.mode });
      await rename(partial, target);
    } finally {
      await rm(partial, { force: true });
    }
  });
}
