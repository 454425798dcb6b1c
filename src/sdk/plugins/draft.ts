import type { Context } from "../../platform/context.js";
import { BUNDLE_MANIFEST_FILE } from "../../plugins/bundle/manifest.js";
import { storeContent } from "../../plugins/content-store.js";
import { checkPlugin } from "../../plugins/runtimes.js";
import { MANIFEST_FILE } from "../../protocol/manifest.js";
import type { Draft } from "../capabilities/publish.js";
import { readPackage } from "./source.js";

/** Stores a plugin's package and describes it. The package comes first, so the ledger never names one that is missing. */
export async function draftPlugin(ctx: Context, source: string): Promise<Draft> {
  const { plugin, archive, leftOut } = readPackage(ctx, source);
  const { name, version, description, runtime, main, inputSchema, outputSchema, permissions } = plugin.manifest;
  await checkPlugin(plugin);
  for (const { path, reason } of leftOut) if (reason.includes("key")) ctx.ui.warn(`Left out ${path}: it ${reason}.`);
  return {
    capabilityType: "RESOURCE",
    resourceType: "PLUGIN",
    name,
    version,
    description,
    contentHash: storeContent(ctx, archive),
    schema: { manifestFile: plugin.bundle ? BUNDLE_MANIFEST_FILE : MANIFEST_FILE, executableFile: main },
    inputSchemaJSON: inputSchema && JSON.stringify(inputSchema),
    outputSchemaJSON: outputSchema && JSON.stringify(outputSchema),
    customMetadata: { runtime, permissions },
  };
}
