import { existsSync, renameSync, rmSync } from "node:fs";
import { join } from "node:path";
import type { Context } from "../../platform/context.js";
import { invalid } from "../../platform/errors.js";
import { makePrivateFolder, temporaryBeside } from "../../platform/write-file.js";
import { bundleCommand, bundleSettings } from "../../plugins/bundle/command.js";
import { BUNDLE_MANIFEST_FILE, type BundleManifest, readBundleManifest } from "../../plugins/bundle/manifest.js";
import { readZip } from "../../plugins/bundle/zip.js";
import { extractFiles } from "../../plugins/extract.js";
import { hashContent } from "../../protocol/hash.js";
import { type Found, type ImportTerms, usableName, variableFor } from "./found.js";

/** A setting that the user did not give, and that has no default, is left to an environment variable. */
function serverOf(ctx: Context, manifest: BundleManifest, folder: string, { values, userHome }: ImportTerms): Found {
  const name = usableName(manifest.name.toLowerCase());
  const keys = Object.keys(manifest.user_config);
  const stray = [...values.keys()].find((key) => !keys.includes(key));
  if (stray !== undefined)
    throw invalid("bad_argument", `${name} has no setting "${stray}".`, `It has: ${keys.join(", ") || "none"}.`);
  const given = Object.entries(manifest.user_config).flatMap(([key, setting]) => {
    const isOpen = [setting.default ?? []].flat().length === 0 && (setting.required || setting.sensitive);
    const chosen = values.get(key) ?? (isOpen ? [variableFor([name, key], setting.required)] : undefined);
    return chosen ? [[key, chosen] as const] : [];
  });
  const settings = bundleSettings(manifest, Object.fromEntries(given), {
    userHome,
    hint: (key) => `Add --set ${key}=…`,
  });
  const command = bundleCommand(manifest, settings, { folder, platform: ctx.platform, userHome });
  return { name, definition: { ...command, cwd: folder } };
}

/** Unpacks a bundle into the home, under its hash. The folder appears whole or not at all. */
export function installBundle(ctx: Context, archive: Uint8Array, terms: ImportTerms): Found {
  const files = readZip(archive, terms.path);
  const manifest = readBundleManifest(files, terms.path);
  const folder = join(ctx.paths.data, "bundles", hashContent(archive).slice(-32));
  const found = serverOf(ctx, manifest, folder, terms);
  const staging = temporaryBeside(folder);
  try {
    if (existsSync(folder)) return found;
    makePrivateFolder(staging);
    extractFiles(files, staging, manifest.server.entry_point);
    renameSync(staging, folder);
    return found;
  } finally {
    rmSync(staging, { recursive: true, force: true });
  }
}

/** A bundle that is not packed runs where it is. */
export function readUnpackedBundle(ctx: Context, content: Uint8Array, folder: string, terms: ImportTerms): Found {
  const files = new Map([[BUNDLE_MANIFEST_FILE, { content, executable: false }]]);
  return serverOf(ctx, readBundleManifest(files, folder), folder, terms);
}
