import { fileURLToPath } from "node:url";

/** The path of a file that ships with the package. It is the same whether this code runs from src/ or from dist/. */
export function packageFile(path: string): string {
  return fileURLToPath(new URL(`../../${path}`, import.meta.url));
}
