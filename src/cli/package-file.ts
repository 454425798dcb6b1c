import { createRequire } from "node:module";
import { join } from "node:path";

/** The path of something that is installed with knirv, such as an example. */
export function packageFile(...names: string[]): string {
  return join(createRequire(import.meta.url).resolve("#dist/main"), "..", "..", ...names);
}
