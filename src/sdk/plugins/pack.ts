import type { Context } from "../../platform/context.js";
import type { LeftOut } from "../../plugins/collect.js";
import { checkPlugin } from "../../plugins/runtimes.js";
import { type ContentHash, hashContent } from "../../protocol/hash.js";
import type { Manifest } from "../../protocol/manifest.js";
import { type Package, readPackage } from "./source.js";

export interface PackageInfo extends Pick<Manifest, "name" | "version" | "runtime" | "permissions"> {
  hash: ContentHash;
  size: number;
  /** A name for its file that is safe on every system. */
  fileName: string;
}

export interface Packed extends PackageInfo {
  archive: Uint8Array;
  files: { path: string; size: number }[];
  leftOut: LeftOut[];
}

export function describePackage({ plugin, archive }: Pick<Package, "plugin" | "archive">): PackageInfo {
  const { name, version, runtime, permissions } = plugin.manifest;
  const stem = name.replace(/[^\p{L}\p{N}_]+/gu, "-").replace(/^-|-$/g, "") || "plugin";
  const fileName = `${stem}-${version}.${plugin.bundle ? "mcpb" : "tgz"}`;
  return { name, version, runtime, permissions, hash: hashContent(archive), size: archive.length, fileName };
}

/** Checks a plugin and packs it. The same files always give the same bytes. */
export async function packPlugin(ctx: Context, source: string): Promise<Packed> {
  const read = readPackage(ctx, source);
  await checkPlugin(read.plugin);
  const files = [...read.plugin.files].map(([path, { content }]) => ({ path, size: content.length }));
  return { ...describePackage(read), archive: read.archive, files, leftOut: read.leftOut };
}
