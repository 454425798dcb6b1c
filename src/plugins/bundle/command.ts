import { join, sep } from "node:path";
import { invalid } from "../../platform/errors.js";
import type { BundleManifest } from "./manifest.js";

/** The values of a bundle's `user_config`, by key. Only one that is `multiple` has several. */
export type BundleSettings = Readonly<Record<string, readonly string[]>>;

export interface BundlePlace {
  /** Where the server finds the bundle's files. */
  folder: string;
  platform: NodeJS.Platform;
  userHome: string;
}

export interface BundleCommand {
  command: string;
  args: string[];
  env: Record<string, string>;
}

const PLACEHOLDER = /\$\{([\w./-]+)\}/g;

function userVariables(userHome: string): [string, string][] {
  const folders = ["Desktop", "Documents", "Downloads"];
  return [
    ["HOME", userHome],
    ["pathSeparator", sep],
    ["/", sep],
    ...folders.map((name): [string, string] => [name.toUpperCase(), join(userHome, name)]),
  ];
}

/** Lays what the user gave over the defaults. `hint` says how to give a required one that is missing. */
export function bundleSettings(
  { name, user_config }: BundleManifest,
  given: BundleSettings,
  { userHome, hint }: { userHome: string; hint: (key: string) => string },
): BundleSettings {
  const variables = new Map(userVariables(userHome));
  const expand = (value: unknown): string =>
    String(value).replace(PLACEHOLDER, (whole, key: string) => variables.get(key) ?? whole);
  const entries = Object.entries(user_config).map(([key, setting]) => {
    const values = (Object.hasOwn(given, key) && given[key]) || [setting.default ?? []].flat().map(expand);
    if (values.length > 0 || !setting.required) return [key, values] as const;
    throw invalid("missing_setting", `${name} needs its setting ${key} (${setting.title ?? setting.type}).`, hint(key));
  });
  return Object.fromEntries(entries);
}

function usualCommand({ type, entry_point }: BundleManifest["server"]): string[] {
  const entry = `\${__dirname}/${entry_point}`;
  const uv = ["uv", "run", "--directory", "${__dirname}", entry_point];
  return { node: ["node", entry], python: ["python3", entry], binary: [entry], uv }[type];
}

/** The command line that starts a bundle's server. An argument that is one setting alone becomes one for each value. */
export function bundleCommand(manifest: BundleManifest, settings: BundleSettings, place: BundlePlace): BundleCommand {
  const { name, server, compatibility } = manifest;
  if (compatibility.platforms?.includes(place.platform) === false)
    throw invalid(
      "wrong_platform",
      `${name} does not run on ${place.platform}.`,
      "Ask its author for a build that does.",
    );
  const variables = new Map<string, readonly string[]>([
    ...userVariables(place.userHome).map(([key, value]) => [key, [value]] as const),
    ...Object.entries(settings).map(([key, values]) => [`user_config.${key}`, values] as const),
    ["__dirname", [place.folder]],
  ]);
  const expand = (text: string): string =>
    text.replace(PLACEHOLDER, (whole, key: string) => variables.get(key)?.join(",") ?? whole);
  const spread = (text: string): readonly string[] =>
    variables.get(/^\$\{(.+)\}$/.exec(text)?.[1] ?? "") ?? [expand(text)];

  const override = server.mcp_config.platform_overrides?.[place.platform];
  const [usual = "", ...usualArgs] = usualCommand(server);
  const chosen = override?.command ?? server.mcp_config.command;
  const command = expand(chosen ?? usual);
  const isRelative = chosen === server.entry_point || /^[^/\\$][^:]*\//.test(chosen ?? "");
  const env = Object.entries({ ...server.mcp_config.env, ...override?.env });
  return {
    command: isRelative ? join(place.folder, command) : command,
    args: (override?.args ?? server.mcp_config.args ?? (chosen === undefined ? usualArgs : [])).flatMap(spread),
    env: Object.fromEntries(env.map(([key, value]) => [key, expand(value)])),
  };
}
