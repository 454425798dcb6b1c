import type { Context } from "../platform/context.js";
import type { Json } from "../platform/json.js";
import type { Plugin } from "./plugin.js";
import type { Run } from "./sandbox.js";

export type Runtime = (run: Run) => Promise<Json>;

export interface SandboxChoice {
  /** Run a `process` plugin with all the rights of the user. */
  noSandbox?: boolean | undefined;
}

/** Refuses a plugin that could run nowhere. */
export async function checkPlugin(plugin: Plugin): Promise<void> {
  if (plugin.manifest.runtime === "wasm") (await import("./wasm/check.js")).checkModule(plugin);
  if (plugin.manifest.runtime === "process") (await import("./process/program.js")).checkProgram(plugin);
}

/** The sandbox for a plugin on this machine. It is looked up before a call is paid for. */
export async function loadRuntime(ctx: Context, plugin: Plugin, choice: SandboxChoice = {}): Promise<Runtime> {
  await checkPlugin(plugin);
  if (plugin.manifest.runtime === "process") return (await import("./process/run.js")).processRuntime(ctx, choice);
  const { runOnThread } = await import("./threads/run.js");
  return (run) => runOnThread(ctx, run);
}
