import { delimiter, join, resolve } from "node:path";
import type { Context } from "../../platform/context.js";
import { invalid } from "../../platform/errors.js";
import { MANIFEST_FILE, parseManifest } from "../../protocol/manifest.js";
import { realPath } from "../access.js";
import type { Files } from "../archive.js";
import { type Plugin, readManifest } from "../plugin.js";
import { type BundleSettings, bundleSettings } from "./command.js";
import { BUNDLE_MANIFEST_FILE, type BundleManifest, readBundleManifest } from "./manifest.js";

const PATH_TYPES = ["directory", "file"];
const MAX_NAMED_TOOLS = 40;

/** The variable that gives one of a bundle's settings, such as MCPB_WEATHER_API_KEY. */
function settingVariable({ name }: BundleManifest, key: string): string {
  return `MCPB_${name}_${key}`.toUpperCase().replace(/\W+/g, "_");
}

/** A bundle's settings, from the variables and its defaults. Several values are separated as in PATH. */
export function settingsFrom({ env, cwd, paths }: Context, bundle: BundleManifest): BundleSettings {
  const given = Object.entries(bundle.user_config).flatMap(([key, { multiple, type }]) => {
    const text = env[settingVariable(bundle, key)];
    if (!text) return [];
    const values = multiple ? text.split(delimiter).filter(Boolean) : [text];
    return [[key, PATH_TYPES.includes(type) ? values.map((path) => realPath(resolve(cwd, path))) : values] as const];
  });
  const hint = (key: string): string => `Give it in the variable ${settingVariable(bundle, key)}.`;
  return bundleSettings(bundle, Object.fromEntries(given), { userHome: paths.userHome, hint });
}

/** The files and folders that a bundle's settings name, which its server will want to read. */
export function pathsInSettings(ctx: Context, bundle: BundleManifest): string[] {
  return Object.entries(settingsFrom(ctx, bundle))
    .filter(([key]) => PATH_TYPES.includes(bundle.user_config[key]?.type ?? ""))
    .flatMap(([, values]) => values.filter(Boolean));
}

/** An MCP bundle as a `process` plugin. It asks for its settings' variables, and for what a knirv-plugin.json in it adds. */
export function openBundle(files: Files, source: string): Plugin {
  const bundle = readBundleManifest(files, source);
  const { name, version, description, server, tools, user_config } = bundle;
  const asked = files.has(MANIFEST_FILE) ? readManifest(files, source).permissions : undefined;
  const variables = Object.keys(user_config).map((key) => settingVariable(bundle, key));
  const names = tools.slice(0, MAX_NAMED_TOOLS).map((tool) => tool.name);
  const inputSchema = {
    type: "object",
    properties: {
      tool: { type: "string", description: "The tool to call. Without it, the tools are listed", examples: names },
      arguments: { type: "object", description: "The tool's arguments" },
    },
    additionalProperties: false,
  };
  const permissions = { ...asked, env: [...new Set([...(asked?.env ?? []), ...variables])] };
  const fields = { name, version, description, runtime: "process", main: server.entry_point, inputSchema, permissions };
  const manifest = parseManifest(fields, join(source, BUNDLE_MANIFEST_FILE));
  if (files.has(manifest.main) || files.has(`${manifest.main}.exe`)) return { manifest, files, bundle };
  throw invalid(
    "bad_manifest",
    `${source} does not hold its entry point, ${manifest.main}.`,
    "Its author must pack it again.",
  );
}
