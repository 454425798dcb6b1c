import { existsSync, mkdirSync } from "node:fs";
import { basename, join, resolve } from "node:path";
import type { Context } from "../../platform/context.js";
import { invalid } from "../../platform/errors.js";
import { writeAtomically } from "../../platform/write-file.js";
import { type TemplateName, TEMPLATES } from "../../plugins/templates.js";
import { MANIFEST_FILE, NO_PERMISSIONS, parseManifest } from "../../protocol/manifest.js";

export interface Started {
  name: string;
  template: TemplateName;
  folder: string;
  files: string[];
}

/** Writes a plugin that runs at once. No file that is already there is touched. */
export function initPlugin(
  ctx: Context,
  request: { folder: string; template?: TemplateName | undefined; name?: string | undefined },
): Started {
  const folder = resolve(ctx.cwd, request.folder);
  const { template = "js", name = basename(folder) } = request;
  const { files, ...fields } = TEMPLATES[template];
  const manifest = { name, version: "1.0.0", ...fields, permissions: NO_PERMISSIONS };
  parseManifest(manifest, "The new plugin");
  const all = Object.entries({ [MANIFEST_FILE]: `${JSON.stringify(manifest, undefined, 2)}\n`, ...files });
  const taken = all.find(([file]) => existsSync(join(folder, file)));
  if (taken) throw invalid("file_exists", `${join(folder, taken[0])} already exists.`, "Choose another folder.");
  if (!existsSync(folder)) mkdirSync(folder, { recursive: true });
  for (const [file, content] of all) writeAtomically(join(folder, file), content, { mode: 0o666 });
  return { name, template, folder, files: all.map(([file]) => file) };
}
