import { isBuiltin } from "node:module";
import { posix } from "node:path";
import { exports as resolveExports, imports as resolveImports, legacy } from "resolve.exports";
import { isObject, type JsonObject } from "../../platform/json.js";
import type { Files } from "../archive.js";
import { BUILTINS } from "./builtins.js";
import { parsePackedJson } from "../packed-json.js";

const ENDINGS = ["", ".js", ".ts", ".mjs", ".cjs", ".json", "/index.js", "/index.ts", "/index.json"];

/** What a package's `browser` field turns a module into with `false`. */
export const EMPTY = "knirv:empty";

export type Resolver = (importer: string, specifier: string, by: "import" | "require") => string;

function foldersAbove(path: string): string[] {
  const folder = posix.dirname(path);
  return folder === path ? [] : [folder, ...foldersAbove(folder)];
}

/** Finds modules among a plugin's files, as a bundler for browsers does: the sandbox is more like one than like Node. */
export function createResolver(files: Files): Resolver {
  const packages = new Map<string, JsonObject | undefined>();

  function packageIn(folder: string): JsonObject | undefined {
    const path = posix.join(folder, "package.json");
    const file = files.get(path);
    if (file && !packages.has(path)) {
      const json = parsePackedJson(file, path);
      packages.set(path, isObject(json) ? json : undefined);
    }
    return packages.get(path);
  }

  function findFile(...parts: string[]): string | undefined {
    const path = posix.join(...parts).replace(/\/$/, "");
    // TypeScript has its own files imported by the names that they would compile to.
    const names = [...ENDINGS.map((ending) => posix.normalize(path + ending)), path.replace(/\.(m?)js$/, ".$1ts")];
    return names.find((name) => files.has(name));
  }

  function findEntry(folder: string): string | undefined {
    const main = legacy(packageIn(folder) ?? {}, { browser: false, fields: ["main", "module"] });
    const { browser } = packageIn(folder) ?? {};
    const entry = typeof browser === "string" ? browser : main;
    return (typeof entry === "string" ? findFile(folder, entry) : undefined) ?? findFile(folder, "index");
  }

  /** The replacement that the nearest package's `browser` field gives for a file or a package. */
  function forBrowsers(near: string, matches: (key: string, folder: string) => boolean): string | undefined {
    const folder = foldersAbove(near).find(packageIn) ?? ".";
    const { browser } = packageIn(folder) ?? {};
    const [, target] = Object.entries(isObject(browser) ? browser : {}).find(([key]) => matches(key, folder)) ?? [];
    return target === false ? EMPTY : typeof target === "string" ? findFile(folder, target) : undefined;
  }

  function findPackage(importer: string, specifier: string, require: boolean): string | undefined {
    const [, name = "", rest = ""] = /^((?:@[^/]+\/)?[^/]+)(.*)$/.exec(specifier) ?? [];
    for (const above of foldersAbove(importer)) {
      const folder = posix.join(above, "node_modules", name);
      const json = packageIn(folder);
      const exported = json && resolveExports(json, `.${rest}`, { browser: true, require })?.[0];
      const found = exported || rest ? findFile(folder, exported || rest) : findEntry(folder);
      if (found !== undefined) return found;
    }
    return undefined;
  }

  function find(importer: string, specifier: string, require: boolean): string | undefined {
    if (/^\.\.?(\/|$)/.test(specifier)) {
      const path = posix.join(posix.dirname(importer), specifier);
      return findFile(path) ?? findEntry(path);
    }
    if (specifier.startsWith("#")) {
      const folder = foldersAbove(importer).find(packageIn) ?? ".";
      const target = resolveImports(packageIn(folder) ?? {}, specifier, { browser: true, require })?.[0];
      return target && !target.startsWith("#") ? find(posix.join(folder, "package.json"), target, require) : undefined;
    }
    const builtin = [specifier, `node:${specifier}`].find((name) => BUILTINS.has(name));
    return forBrowsers(importer, (key) => key === specifier) ?? builtin ?? findPackage(importer, specifier, require);
  }

  return (importer, specifier, by) => {
    const found = find(importer, specifier, by === "require");
    if (found !== undefined)
      return forBrowsers(found, (key, folder) => key.includes("/") && findFile(folder, key) === found) ?? found;
    const reason = isBuiltin(specifier)
      ? "the sandbox does not have that part of Node"
      : "it is not among the plugin's files";
    throw new Error(`cannot import "${specifier}" from ${importer}: ${reason}`);
  };
}
