import { existsSync } from "node:fs";
import { join, resolve } from "node:path";
import * as v from "valibot";
import type { Context } from "../../platform/context.js";
import { denied } from "../../platform/errors.js";
import { readJson } from "../../platform/read-document.js";
import { parseShape, rejectIn } from "../../platform/shape.js";
import { matchesGlob } from "../../protocol/glob.js";
import type { Definition } from "./definition.js";

const RuleSchema = v.union(
  [
    v.strictObject({ serverName: v.string() }),
    v.strictObject({ serverCommand: v.array(v.string()) }),
    v.strictObject({ serverUrl: v.string() }),
  ],
  'must have one of "serverName", "serverCommand" and "serverUrl"',
);

/** A misspelt key would silently allow everything, so none is let through. */
const PolicySchema = v.strictObject({
  allowedMcpServers: v.optional(v.array(RuleSchema)),
  deniedMcpServers: v.optional(v.array(RuleSchema), []),
});

/** KNIRV_POLICY adds a file. Nothing that a user sets can take the administrator's away. */
function policyFiles({ platform, env, cwd }: Context): string[] {
  const folders: Partial<Record<NodeJS.Platform, string>> = {
    darwin: "/Library/Application Support",
    win32: "C:\\ProgramData",
  };
  const system = join(folders[platform] ?? "/etc", "knirv", "policy.json");
  return [...(existsSync(system) ? [system] : []), ...(env.KNIRV_POLICY ? [resolve(cwd, env.KNIRV_POLICY)] : [])];
}

/** The origin is matched apart from the path, so that `https://*.example.com/*` does not fit `https://x.test/.example.com/`. */
function fitsUrl(glob: string, url: string): boolean {
  const { protocol, hostname, port, pathname } = new URL(url);
  const [, origin = glob, path = "*"] = /^(.*?:\/\/[^/]*)(\/.*)?$/.exec(glob) ?? [];
  const host = `${protocol}//${hostname.replace(/\.$/, "")}`;
  const fitsOrigin = [`${host}${port && `:${port}`}`, `${host}:${port}`].some((one) =>
    matchesGlob(origin.toLowerCase(), one),
  );
  return fitsOrigin && matchesGlob(path, pathname);
}

function fits(rule: v.InferOutput<typeof RuleSchema>, name: string, { command, args = [], url }: Definition): boolean {
  if ("serverName" in rule) return matchesGlob(rule.serverName, name);
  if ("serverUrl" in rule) return url !== undefined && fitsUrl(rule.serverUrl, url);
  const [words, globs] = [[command ?? "", ...args], rule.serverCommand];
  const open = globs.at(-1) === "**";
  const fixed = open ? globs.slice(0, -1) : globs;
  const fitsLength = open ? words.length >= fixed.length : words.length === fixed.length;
  return command !== undefined && fitsLength && fixed.every((glob, index) => matchesGlob(glob, words[index] ?? ""));
}

/** Takes a definition with its variables filled in. A denial wins, and a list of allowed servers denies all others. */
export function checkPolicy(ctx: Context, name: string, definition: Definition): void {
  for (const file of policyFiles(ctx)) {
    const reject = rejectIn(file, "bad_policy", "No server runs until your administrator corrects it.");
    const { allowedMcpServers, deniedMcpServers } = parseShape(PolicySchema, readJson(file), reject);
    const fitsRule = (rule: v.InferOutput<typeof RuleSchema>): boolean => fits(rule, name, definition);
    if (deniedMcpServers.some(fitsRule) || allowedMcpServers?.some(fitsRule) === false)
      throw denied("server_denied", `The policy in ${file} does not allow ${name}.`, "Ask your administrator.");
  }
}
