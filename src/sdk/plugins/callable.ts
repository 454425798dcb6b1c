import type { Context } from "../../platform/context.js";
import type { Plugin } from "../../plugins/plugin.js";
import { loadRuntime, type SandboxChoice } from "../../plugins/runtimes.js";
import type { Descriptor } from "../../protocol/descriptor.js";
import type { Callable } from "../calls/callable.js";
import { grantAccess } from "./grants.js";
import { loadRegisteredPlugin, packageHashOf } from "./registered.js";
import { type Identity, identityOf, noteVersion } from "./shelf.js";

export async function callableFor(
  ctx: Context,
  identity: Identity,
  plugin: Plugin,
  choice: SandboxChoice,
): Promise<Callable> {
  const { name, inputSchema, outputSchema } = plugin.manifest;
  const runPlugin = await loadRuntime(ctx, plugin, choice);
  const log = (line: string): void => ctx.ui.notice(`[${name}] ${line}`);
  return {
    inputSchema,
    outputSchema,
    async prepare(input) {
      const access = await grantAccess(ctx, identity, plugin);
      return {
        interaction: "PLUGIN_EXECUTION",
        run: ({ limits, signal }) => runPlugin({ plugin, input, limits, signal, access, log }),
      };
    },
  };
}

export async function pluginCallable(
  ctx: Context,
  descriptor: Descriptor,
  choice: SandboxChoice = {},
): Promise<Callable> {
  const plugin = await loadRegisteredPlugin(ctx, descriptor);
  const identity = await identityOf(ctx, descriptor, plugin.manifest.runtime);
  await noteVersion(ctx, identity, descriptor.version, packageHashOf(descriptor));
  return callableFor(ctx, identity, plugin, choice);
}
