import { join } from "node:path";
import type { Context } from "../../platform/context.js";
import { invalid } from "../../platform/errors.js";
import { decodeText } from "../../platform/read-file.js";
import type { Access } from "../access.js";
import type { Files } from "../archive.js";
import { bundleCommand } from "../bundle/command.js";
import { settingsFrom } from "../bundle/plugin.js";
import type { Plugin } from "../plugin.js";
import type { Program } from "./isolation.js";

/** ELF, Mach-O (64-bit and universal) and Windows executables. */
const BINARY = /^(7f454c46|cffaedfe|cafebabe|4d5a)/;
/** `#!` in UTF-8 or UTF-16, with or without a byte-order mark. */
const SCRIPT = /^((efbbbf)?2321|(fffe)?23002100|(feff)?00230021)/;

function mainOf({ files, manifest }: Plugin): { content: Uint8Array; start: string } {
  const content = files.get(manifest.main)?.content ?? new Uint8Array();
  return { content, start: Buffer.from(content.subarray(0, 8)).toString("hex") };
}

/** Refuses a main file that no system could start. */
export function checkProgram(plugin: Plugin): void {
  const { start } = mainOf(plugin);
  if (plugin.bundle || BINARY.test(start) || SCRIPT.test(start)) return;
  const hint = "Start a script with a line such as #!/usr/bin/env python3";
  throw invalid("bad_program", `${plugin.manifest.main} is neither an executable nor a script.`, hint);
}

/** The plugin's files, with a main script that was saved on Windows in the form that the kernel needs. */
export function runnableFiles(plugin: Plugin): Files {
  const { content, start } = mainOf(plugin);
  const isPlain = start.startsWith("2321") && content[content.indexOf(0x0a) - 1] !== 0x0d;
  if (isPlain || !SCRIPT.test(start)) return plugin.files;
  const { main } = plugin.manifest;
  return new Map(plugin.files).set(main, { content: Buffer.from(decodeText(content, main)), executable: true });
}

/** What starts a plugin whose files are in `folder`. */
export function programOf(ctx: Context, { bundle, manifest }: Plugin, access: Access, folder: string): Program {
  if (!bundle) return { command: join(folder, manifest.main), args: [], env: access.env };
  const place = { folder, platform: ctx.platform, userHome: ctx.paths.userHome };
  const { command, args, env } = bundleCommand(bundle, settingsFrom({ ...ctx, env: access.env }, bundle), place);
  const named = Object.entries(env).filter(([name]) => /^(?!KNIRV_)[A-Z_]\w*$/i.test(name));
  // Many systems have Python only under its versioned name.
  const program = command === "python" && ctx.platform !== "win32" ? "python3" : command;
  return { command: program, args, env: { ...access.env, ...Object.fromEntries(named) } };
}
