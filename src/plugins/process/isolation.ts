import type { ChildProcessWithoutNullStreams } from "node:child_process";
import { accessSync, constants, statSync } from "node:fs";
import { delimiter, isAbsolute, join } from "node:path";
import type { Context } from "../../platform/context.js";
import { denied, type KnirvError } from "../../platform/errors.js";
import type { Access } from "../access.js";
import type { Limits } from "../sandbox.js";

export interface Program {
  command: string;
  args: readonly string[];
  env: Readonly<Record<string, string>>;
}

export interface Launch {
  /** What to start, given where the plugin's files appear to it. */
  program(pluginFolder: string): Program;
  /** The plugin's files. */
  folder: string;
  /** An empty folder that lasts for this call. */
  scratch: string;
  access: Access;
  limits: Limits;
  log(line: string): void;
  /** Aborts when the call ends. */
  over: AbortSignal;
}

export interface Usage {
  memoryBytes: number;
  processes: number;
}

export interface Started {
  /** It leads a process group of its own. */
  child: ChildProcessWithoutNullStreams;
  /** Whether the sandbox came up. If the child ends before that, the fault is this machine's. */
  isReady(): boolean;
  usage(): Usage | Promise<Usage>;
}

/** One way to confine a program. */
export type Isolation = (launch: Launch) => Started | Promise<Started>;

export const NO_USAGE: Usage = { memoryBytes: 0, processes: 0 };

export function noSandbox(problem: string): KnirvError {
  const hint =
    "On Linux, install bubblewrap and allow it user namespaces. To run a plugin that you trust with all your own rights, add --no-sandbox.";
  return denied("no_sandbox", `A process plugin needs a sandbox, and ${problem}.`, hint);
}

/** A program on the user's PATH. Relative entries are skipped, since they would let the current folder supply it. */
export function findProgram({ env }: Context, name: string): string | undefined {
  const paths = (env.PATH ?? "")
    .split(delimiter)
    .filter(isAbsolute)
    .map((folder) => join(folder, name));
  return paths.find((path) => {
    try {
      accessSync(path, constants.X_OK);
      return statSync(path).isFile();
    } catch {
      return false;
    }
  });
}
