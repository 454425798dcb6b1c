import type { QuickJSContext, QuickJSHandle } from "quickjs-emscripten-core";
import { messageOf } from "../../platform/errors.js";
import { parseJson } from "../../platform/parse-json.js";
import { decodeText } from "../../platform/read-file.js";
import type { Files } from "../archive.js";
import { BUILTINS } from "./builtins.js";
import { createResolver } from "./resolve.js";

const TYPESCRIPT = /(?<!\.d)\.[cm]?ts$/;
/** QuickJS drops an error from the resolver, so the reason travels to the loader as a module's name. */
const UNRESOLVED = "knirv:unresolved:";

export interface Modules {
  resolveRequire(importer: string, specifier: string): string;
  /** A CommonJS module as a function, or `undefined` if the file is an ES module. */
  compile(path: string): QuickJSHandle | undefined;
}

type Strip = (code: string, path: string) => string;

async function typeStripper(files: Files): Promise<Strip> {
  if (![...files.keys()].some((path) => TYPESCRIPT.test(path) && !path.includes("node_modules/")))
    return (code) => code;
  const { transform } = await import("sucrase");
  return (code, filePath) =>
    TYPESCRIPT.test(filePath)
      ? transform(code, { transforms: ["typescript"], disableESTransforms: true, filePath }).code
      : code;
}

/** Lets `vm` import a plugin's files. `exportsOf` runs a CommonJS module, and gives the names that it exports. */
export async function installModules(
  vm: QuickJSContext,
  files: Files,
  exportsOf: (path: string) => string[] | QuickJSHandle,
): Promise<Modules> {
  const [resolve, strip] = [createResolver(files), await typeStripper(files)];
  const compiled = new Map<string, QuickJSHandle | undefined>();

  function sourceOf(path: string): string {
    const file = files.get(path);
    if (!file) return BUILTINS.get(path) ?? "";
    if (path.endsWith(".node")) throw new Error(`cannot import "${path}": it is native code`);
    const text = decodeText(file.content, path);
    if (!path.endsWith(".json")) return strip(text.replace(/^#!/, "//"), path);
    return `module.exports = JSON.parse(${JSON.stringify(JSON.stringify(parseJson(text, path)))});`;
  }

  /** As in Node, a file is an ES module if it does not compile as CommonJS. */
  function compile(path: string): QuickJSHandle | undefined {
    if (!compiled.has(path) && !/\.m[jt]s$/.test(path)) {
      const wrapped = `(function (exports, require, module, __filename, __dirname) {${sourceOf(path)}\n})`;
      const result = vm.evalCode(wrapped, path, { type: "global" });
      compiled.set(path, result.error ? undefined : result.value);
    }
    return compiled.get(path);
  }

  function load(path: string): string | { error: Error | QuickJSHandle } {
    if (path.startsWith(UNRESOLVED)) return { error: new Error(path.slice(UNRESOLVED.length)) };
    if (!compile(path)) return sourceOf(path);
    const names = exportsOf(path);
    if (!Array.isArray(names)) return { error: names };
    const named = names
      .filter((name) => name !== "default" && /^[A-Za-z_$][\w$]*$/.test(name))
      .map((name, index) => `const _${index} = all.${name}; export { _${index} as ${name} };`);
    return `const all = globalThis[Symbol.for("knirv.load")](${JSON.stringify(path)}); export default all; ${named.join("")}`;
  }

  vm.runtime.setModuleLoader(load, (importer, specifier) => {
    try {
      return resolve(importer, specifier, "import");
    } catch (error) {
      return UNRESOLVED + messageOf(error);
    }
  });
  return { resolveRequire: (importer, specifier) => resolve(importer, specifier, "require"), compile };
}
