import type { Context } from "../../platform/context.js";
import { notFound } from "../../platform/errors.js";
import { parseShape, rejectIn } from "../../platform/shape.js";
import { MAX_PACKAGE_BYTES, readArchive } from "../../plugins/archive.js";
import { loadContent } from "../../plugins/content-store.js";
import { openPlugin, type Plugin } from "../../plugins/plugin.js";
import { loadRuntime } from "../../plugins/runtimes.js";
import type { Descriptor } from "../../protocol/descriptor.js";
import { ContentHashSchema } from "../../protocol/hash.js";
import type { Callable } from "../calls/callable.js";

/** The plugin whose package has exactly the hash that its owner signed. */
function loadRegisteredPlugin(ctx: Context, { id, contentHash }: Descriptor): Plugin {
  const hash = parseShape(
    ContentHashSchema,
    contentHash,
    rejectIn(`The content hash of ${id}`, "bad_descriptor", "Its owner must update it."),
  );
  const archive = loadContent(ctx, hash, MAX_PACKAGE_BYTES);
  if (!archive)
    throw notFound("package_not_found", `The package of ${id} is not in this home.`, "Ask its owner for a copy.");
  return openPlugin(readArchive(archive, id), id);
}

export async function pluginCallable(ctx: Context, descriptor: Descriptor): Promise<Callable> {
  const plugin = loadRegisteredPlugin(ctx, descriptor);
  const { name, inputSchema, outputSchema } = plugin.manifest;
  const runPlugin = await loadRuntime(plugin.manifest);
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
