import { readFileSync } from "node:fs";
import { join } from "node:path";
import { packageFile } from "../../cli/package-file.js";
import type { Context } from "../../platform/context.js";

type Place = Pick<Context, "paths">;

/** Only the user can enter it. */
export function daemonFolder({ paths }: Place): string {
  return join(paths.data, "daemon");
}

/** The socket, or where its path would be too long for the system, a link to it. */
export function socketPath(place: Place): string {
  return join(daemonFolder(place), "socket");
}

/** What runs a command must be the very code that the user started. */
export function buildStamp(): string {
  return `${readFileSync(packageFile("dist", "build-id.txt"), "utf8")} on Node ${process.version}`;
}
