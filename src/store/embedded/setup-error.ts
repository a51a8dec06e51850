import { InputError } from "../../twin/index.js";

/** Something about the machine or the data folder that the user has to mend. */
export function setupError(fault: string, cure: string): InputError {
  return new InputError([{ code: "UNSUPPORTED", path: "", fault, cure }]);
}
