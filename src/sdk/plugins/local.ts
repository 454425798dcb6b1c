import { existsSync } from "node:fs";
import { resolve } from "node:path";
import type { Context } from "../../platform/context.js";
import { notFound } from "../../platform/errors.js";
import type { Json } from "../../platform/json.js";
import { realPath } from "../../plugins/access.js";
import type { SandboxChoice } from "../../plugins/runtimes.js";
import { checkInput, checkOutput } from "../calls/checks.js";
import { buildInput, type InputParts } from "../calls/input.js";
import { type LimitChoices, limitsOf } from "../calls/limits.js";
import { callableFor } from "./callable.js";
import type { Identity } from "./shelf.js";
import { readSource, type Source } from "./source.js";

export interface RunRequest extends InputParts, LimitChoices, SandboxChoice {
  /** The path of a plugin's folder, a package, an MCP bundle or a `.wasm` file. */
  source: string;
  /** A file is a WebAssembly module, whatever it is called. */
  isModule?: boolean;
}

export function localIdentity({ path, plugin: { manifest } }: Source): Identity {
  return { id: realPath(path), name: manifest.name, runtime: manifest.runtime };
}

/** Runs a plugin from disk exactly as a paid call would, with no ledger and no wallet. */
export async function runPlugin(ctx: Context, request: RunRequest): Promise<{ output: Json }> {
  const limits = limitsOf(ctx, request);
  const path = resolve(ctx.cwd, request.source);
  if (!existsSync(path)) {
    const hint = `Check the path. To call a published plugin, run: knirv mcp invoke ${request.source}`;
    throw notFound("file_not_found", `No such file or folder: ${path}`, hint);
  }
  const source = readSource(ctx, path, request.isModule);
  const { name } = source.plugin.manifest;
  const callable = await callableFor(ctx, localIdentity(source), source.plugin, request);
  const input = buildInput(request, callable.inputSchema);
  checkInput(name, callable.inputSchema, input);
  const output = await (await callable.prepare(input)).run({ limits, signal: ctx.signal });
  checkOutput(name, callable.outputSchema, output);
  return { output };
}
