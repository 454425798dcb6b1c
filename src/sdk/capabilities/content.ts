import { existsSync } from "node:fs";
import { basename } from "node:path";
import { fileURLToPath } from "node:url";
import type { Context } from "../../platform/context.js";
import { unverified } from "../../platform/errors.js";
import { hashFile, storeFile } from "../../plugins/content-store.js";
import { badDescriptor } from "./authored.js";
import type { Draft } from "./publish.js";

/** Resources that are only a description. */
const CONTENTLESS = new Set(["API", "SERVICE"]);

function checkHash(given: string | undefined, actual: string | undefined, path: string): void {
  if (given === undefined || given === actual) return;
  const message = `${path} hashes to ${actual}, but the descriptor's contentHash is ${given}.`;
  throw unverified("hash_mismatch", message, "Check the file, or leave contentHash out.");
}

async function withPlugin(ctx: Context, given: Partial<Draft>, path: string, source: string): Promise<Partial<Draft>> {
  const isTool = given.capabilityType === "TOOL";
  if (!isTool && given.resourceType !== "PLUGIN")
    throw badDescriptor(source, `a ${given.resourceType} has no plugin`, "Give its content with --file.");
  const packed = await (await import("../plugins/draft.js")).draftPlugin(ctx, path);
  checkHash(given.contentHash, packed.contentHash, path);
  const { inputSchemaJSON, outputSchemaJSON } = packed;
  return {
    ...packed,
    ...given,
    // A tool may narrow its plugin's schemas. A plugin is held to its manifest's alone.
    ...(isTool ? { resourceType: undefined } : { inputSchemaJSON, outputSchemaJSON }),
    schema: { ...given.schema, ...packed.schema },
    customMetadata: { ...given.customMetadata, ...packed.customMetadata },
  };
}

/** Adds the hash of a plugin or a file, which is kept in the home's store. One that a hint names is only hashed. */
export async function withContent(
  ctx: Context,
  given: Partial<Draft>,
  { plugin, file }: { plugin: string | undefined; file: string | undefined },
  source: string,
): Promise<Partial<Draft>> {
  if (plugin !== undefined) return withPlugin(ctx, given, plugin, source);
  if (given.capabilityType !== "RESOURCE" || (file === undefined && given.contentHash !== undefined)) return given;
  if (given.resourceType === "PLUGIN")
    throw badDescriptor(source, "a plugin needs its package", "Give its folder or package with --plugin.");

  const hinted = given.schema?.locationHints
    ?.filter((hint) => hint.startsWith("file:///"))
    .map((hint) => fileURLToPath(hint));
  const path = file ?? hinted?.find((one) => existsSync(one));
  if (path === undefined) {
    if (!CONTENTLESS.has(given.resourceType ?? ""))
      ctx.ui.warn(`${source} has no file and no contentHash, so a call gives its description and fetches nothing.`);
    return given;
  }
  const { hash, size } = await (file === undefined ? hashFile : storeFile)(ctx, path, basename(path));
  checkHash(given.contentHash, hash, path);
  return { ...given, contentHash: hash, customMetadata: { ...given.customMetadata, size } };
}
