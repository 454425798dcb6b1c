import { join } from "node:path";
import * as v from "valibot";
import { invalid } from "../../platform/errors.js";
import { parseShape, rejectIn } from "../../platform/shape.js";
import type { Files } from "../archive.js";
import { parsePackedJson } from "../packed-json.js";

export const BUNDLE_MANIFEST_FILE = "manifest.json";

const commandFields = {
  command: v.optional(v.string()),
  args: v.optional(v.array(v.string())),
  env: v.optional(v.record(v.string(), v.string())),
};

const SettingSchema = v.object({
  type: v.picklist(["string", "number", "boolean", "directory", "file"]),
  title: v.optional(v.string()),
  description: v.optional(v.string()),
  required: v.optional(v.boolean(), false),
  multiple: v.optional(v.boolean(), false),
  sensitive: v.optional(v.boolean(), false),
  default: v.optional(v.union([v.string(), v.number(), v.boolean(), v.array(v.string())])),
});

/** What we use of an MCP bundle's manifest, versions 0.1 to 0.4. */
const BundleManifestSchema = v.object({
  name: v.string(),
  version: v.string(),
  description: v.optional(v.string(), ""),
  server: v.object({
    type: v.picklist(["node", "python", "binary", "uv"]),
    entry_point: v.string(),
    mcp_config: v.optional(
      v.object({ ...commandFields, platform_overrides: v.optional(v.record(v.string(), v.object(commandFields))) }),
      {},
    ),
  }),
  tools: v.optional(v.array(v.object({ name: v.string() })), []),
  user_config: v.optional(v.record(v.string(), SettingSchema), {}),
  compatibility: v.optional(v.object({ platforms: v.optional(v.array(v.string())) }), {}),
});

export type BundleManifest = v.InferOutput<typeof BundleManifestSchema>;

export function readBundleManifest(files: Files, source: string): BundleManifest {
  const [file, path] = [files.get(BUNDLE_MANIFEST_FILE), join(source, BUNDLE_MANIFEST_FILE)];
  const hint = "Its author must pack it again.";
  if (!file) throw invalid("no_manifest", `${source} has no ${BUNDLE_MANIFEST_FILE} at its top.`, hint);
  const json = parsePackedJson(file, path);
  return parseShape(BundleManifestSchema, json, rejectIn(path, "bad_manifest", hint));
}
