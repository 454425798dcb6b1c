import * as v from "valibot";
import { invalid } from "../platform/errors.js";
import { parseShape } from "../platform/shape.js";
import { LabelSchema, VersionSchema } from "./descriptor.js";
import { parseHostPattern } from "./hosts.js";
import { textSchema } from "./payload.js";
import { JsonSchemaSchema } from "./schema-shape.js";

export const MANIFEST_FILE = "knirv-plugin.json";

const RUNTIMES = ["js", "wasm", "process"] as const;

const MAX_PATH_LENGTH = 1024;

/** Whether `path` stays inside a package on every platform: relative, with `/` between ordinary names. */
export function isPackagePath(path: string): boolean {
  return (
    path.length <= MAX_PATH_LENGTH &&
    !/[\p{Cc}\\:]/u.test(path) &&
    path.split("/").every((part) => !/^\.{0,2}$/.test(part))
  );
}

/** The most hosts, folders or variables in one list. */
const MAX_PERMISSIONS = 64;

function listOf(fits: (text: string) => boolean, message: string): v.GenericSchema<string[] | undefined, string[]> {
  const entry = v.pipe(textSchema(1024), v.check(fits, message));
  return v.optional(v.pipe(v.array(entry), v.maxLength(MAX_PERMISSIONS)), []);
}

const folders = listOf(
  (text) => /^[^\p{Cc}\p{Cf}*]+$/u.test(text),
  "must be a folder such as ./data, ~/notes or /srv/data, without wildcards",
);

export const PermissionsSchema = v.strictObject({
  network: listOf(
    (text) => parseHostPattern(text) !== undefined,
    "must be a host such as api.example.com, *.example.com or localhost:8080, without a scheme or a path",
  ),
  read: folders,
  write: folders,
  env: listOf(
    (text) => /^(?!KNIRV_)[A-Z_]\w*$/i.test(text),
    "must be the name of a variable, and none of knirv's own (KNIRV_…)",
  ),
});

export type Permissions = v.InferOutput<typeof PermissionsSchema>;

export const NO_PERMISSIONS: Permissions = { network: [], read: [], write: [], env: [] };

const VERBS = { network: "connect to", read: "read", write: "read and change", env: "see the variables" } as const;

/** In words that complete "let it …". No permissions give no text. */
export function describePermissions(permissions: Permissions): string {
  const shown = {
    ...permissions,
    network: permissions.network.map((host) => (host === "*" ? "any public host" : host)),
  };
  return (["network", "read", "write", "env"] as const)
    .filter((kind) => shown[kind].length > 0)
    .map((kind) => `${VERBS[kind]} ${shown[kind].join(", ")}`)
    .join("; ");
}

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
  permissions: v.optional(PermissionsSchema, () => NO_PERMISSIONS),
});

export type Manifest = v.InferOutput<typeof ManifestSchema>;

export function parseManifest(json: unknown, source: string): Manifest {
  const hint = "Correct the manifest; docs/plugins.md lists its fields.";
  return parseShape(ManifestSchema, json, (problem) => invalid("bad_manifest", `${source}: ${problem}.`, hint));
}
