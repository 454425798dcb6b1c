import type { Context } from "../../platform/context.js";
import { loadRuntime } from "../../plugins/runtimes.js";
import type { Descriptor } from "../../protocol/descriptor.js";
import type { Callable } from "../calls/callable.js";
import { loadRegisteredPlugin } from "./registered.js";

export async function pluginCallable(ctx: Context, descriptor: Descriptor): Promise<Callable> {
  const plugin = await loadRegisteredPlugin(ctx, descriptor);
  const { name, inputSchema, outputSchema } = plugin.manifest;
  const runPlugin = await loadRuntime(ctx, plugin);
  return {
    inputSchema,
    outputSchema,
    prepare: async (input) => ({
      interaction: "PLUGIN_EXECUTION",
      run: ({ limits, signal }) =>
        runPlugin({ plugin, input, limits, signal, log: (line) => ctx.ui.notice(`[${name}] ${line}`) }),
    }),
  };
}
