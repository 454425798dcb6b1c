import { mkdirSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import type { Files } from "./archive.js";

/** Writes checked files into a folder that holds none of them yet. `main` is made executable whatever its mode. */
export function extractFiles(files: Files, folder: string, main?: string): void {
  for (const [name, { content, executable }] of files) {
    const path = join(folder, name);
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, content, { flag: "wx", mode: executable || name === main ? 0o755 : 0o644 });
  }
}
