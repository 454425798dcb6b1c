import { lstatSync, mkdirSync } from "node:fs";
import type { Environment } from "./context.js";

export function isPrivateFolder(folder: string, uid: number | undefined): boolean {
  const found = lstatSync(folder, { throwIfNoEntry: false });
  return found !== undefined && found.isDirectory() && found.uid === uid && (found.mode & 0o077) === 0;
}

/**
 * A temporary folder that only this user can use, for sockets and compiled code. It is `undefined` where that cannot
 * be made sure of: on Windows, or if someone else has taken its name.
 */
export function privateScratch(env: Environment, uid: number | undefined): string | undefined {
  if (uid === undefined) return undefined;
  const folder = `${env.TMPDIR?.startsWith("/") ? env.TMPDIR.replace(/\/+$/, "") : "/tmp"}/knirv-${uid}`;
  try {
    if (!isPrivateFolder(folder, uid)) mkdirSync(folder, 0o700);
    return folder;
  } catch {
    return undefined;
  }
}
