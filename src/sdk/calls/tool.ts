import type { Context } from "../../platform/context.js";
import { toKnirvError } from "../../platform/errors.js";
import type { SandboxChoice } from "../../plugins/runtimes.js";
import { type Descriptor, kindOf } from "../../protocol/descriptor.js";
import { httpToolOf } from "../../protocol/http-tool.js";
import { findCapability } from "../capabilities/find.js";
import type { Callable } from "./callable.js";
import { checkInput } from "./checks.js";
import { notCallable, schemasOf } from "./schemas.js";

/** The original's tools point to a plugin by its id. Only the same owner's counts, since its price is not paid. */
async function pluginBehind(ctx: Context, tool: Descriptor): Promise<Descriptor> {
  if (tool.contentHash !== undefined) return tool;
  const { descriptor } = await findCapability(ctx, tool.executionPointer ?? "").catch((cause: unknown) => {
    throw toKnirvError(cause).kind === "unreachable" ? cause : notCallable(tool);
  });
  if (kindOf(descriptor) === "PLUGIN" && descriptor.owner === tool.owner) return descriptor;
  throw notCallable(tool);
}

/** A TOOL that an HTTP API or a plugin backs. */
export async function toolCallable(
  ctx: Context,
  descriptor: Descriptor,
  choice: SandboxChoice = {},
): Promise<Callable> {
  const http = httpToolOf(descriptor);
  if (http) return (await import("../http-tools/callable.js")).httpCallable(ctx, descriptor, http);
  const { pluginCallable } = await import("../plugins/callable.js");
  const plugin = await pluginCallable(ctx, await pluginBehind(ctx, descriptor), choice);
  const { inputSchema = plugin.inputSchema, outputSchema = plugin.outputSchema } = schemasOf(descriptor);
  return {
    inputSchema,
    outputSchema,
    async prepare(input) {
      checkInput(descriptor.name, plugin.inputSchema, input);
      return { ...(await plugin.prepare(input)), interaction: "TOOL_INVOCATION" };
    },
  };
}
