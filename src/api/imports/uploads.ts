// Files as they arrive in JSON, and their bytes.
import type { SourceFile } from "../../formats/index.js";
import { type Problem, type ProblemCode, throwIfAny } from "../../twin/index.js";

export interface Upload {
  name: string;
  /** In base64. */
  bytes?: string;
  text?: string;
}

/** Node's decoder passes over what is not base64, so a file sent as plain text would silently become noise. */
function decodeBase64(text: string): Buffer | undefined {
  const digits = text.replace(/[\r\n]/g, "").replace(/={1,2}$/, "");
  return /[^\w+/-]/.test(digits) || digits.length % 4 === 1 ? undefined : Buffer.from(digits, "base64");
}

export function decodeUploads(uploads: readonly Upload[]): SourceFile[] {
  const problems: Problem[] = [];
  const files = uploads.flatMap(({ name, bytes, text }, at): SourceFile[] => {
    const refuse = (code: ProblemCode, fault: string, cure: string): [] => {
      problems.push({ code, file: name, path: `files[${at}].bytes`, fault, cure });
      return [];
    };
    if (bytes === undefined && text === undefined)
      return refuse("MISSING_VALUE", "The file has no content.", "Give bytes or text.");
    if (bytes !== undefined && text !== undefined)
      return refuse("AMBIGUOUS", "The file has both bytes and text.", "Give only one.");
    const content = text === undefined ? decodeBase64(bytes ?? "") : Buffer.from(text);
    if (content) return [{ name, bytes: content }];
    return refuse(
      "INVALID_VALUE",
      "This is not base64.",
      "Encode the file's bytes, with no data: prefix, or give text.",
    );
  });
  throwIfAny(problems);
  return files;
}
