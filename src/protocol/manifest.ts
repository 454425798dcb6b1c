import * as v from "valibot";
import { invalid } from "../platform/errors.js";
import { parseShape } from "../platform/shape.js";
import { LabelSchema, VersionSchema } from "./descriptor.js";
import { textSchema } from "./payload.js";
import { JsonSchemaSchema } from "./schema-shape.js";

export const MANIFEST_FILE = "knirv-plugin.json";

export const RUNTIMES = ["js", "wasm", "process"] as const;

/** Whether `path` stays inside a package on every platform: relative, with `/` between ordinary names. */
export function isPackagePath(path: string): boolean {
  return !/[\p{Cc}\\:]/u.test(path) && path.split("/").every((part) => !/^\.{0,2}$/.test(part));
}

const names = v.optional(v.array(v.pipe(v.string(), v.nonEmpty("must not be empty"))), []);

const ManifestSchema = v.looseObject({
  name: LabelSchema,
  version: VersionSchema,
  description: v.optional(textSchema(16_384), ""),
  runtime: v.picklist(RUNTIMES, `must be one of ${RUNTIMES.join(", ")}`),
  main: v.pipe(
    v.string(),
    v.transform((path) => path.replace(/^\.\//, "")),
    v.check(isPackagePath, "must be a path inside the plugin's folder, written with /"),
  ),
  inputSchema: v.optional(JsonSchemaSchema),
  outputSchema: v.optional(JsonSchemaSchema),
  permissions: v.optional(v.strictObject({ network: names, read: names, write: names, env: names }), {}),
});

export type Manifest = v.InferOutput<typeof ManifestSchema>;

export function parseManifest(json: unknown, source: string): Manifest {
  const hint = "Correct the manifest; docs/plugins.md lists its fields.";
  return parseShape(ManifestSchema, json, (problem) => invalid("bad_manifest", `${source}: ${problem}.`, hint));
}
