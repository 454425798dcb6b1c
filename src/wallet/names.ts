import { existsSync, readdirSync } from "node:fs";
import { invalid } from "../platform/errors.js";
import { looksLikeAddress } from "../protocol/address.js";

/** The names of a folder's JSON files. */
export function namesIn(folder: string): string[] {
  const files = existsSync(folder) ? readdirSync(folder) : [];
  return files.flatMap((file) => /^([^.].*)\.json$/.exec(file)?.[1] ?? []).toSorted();
}

/** A name becomes a file's name, and stands wherever an address does. */
export function checkName(kind: "wallet" | "agent" | "role", name: string): void {
  if (/^[A-Za-z0-9][\w.-]{0,63}$/.test(name) && !looksLikeAddress(name)) return;
  const hint = "Use up to 64 letters, digits, dots, dashes and underscores, that do not look like an address.";
  throw invalid(`bad_${kind}_name`, `"${name}" cannot be ${kind === "agent" ? "an" : "a"} ${kind}'s name.`, hint);
}

/** Names that differ only in case are one file on macOS and Windows, so they are one name everywhere. */
export function sameName(name: string, names: readonly string[]): string | undefined {
  return names.find((other) => other.toLowerCase() === name.toLowerCase());
}
