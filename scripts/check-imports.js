// Fails when an import points up the layers of docs/architecture.md, or when code other than an entry point
// touches `process`, or when `protocol/` imports something that does I/O.
import { readdirSync, readFileSync } from "node:fs";
import { dirname, join, relative, sep } from "node:path";
import { root } from "./project.js";

const LAYERS = [
  ["cli", "tui", "serve"],
  ["sdk"],
  ["mcp", "plugins", "ai"],
  ["ledger", "remote", "wallet"],
  ["protocol"],
  ["platform"],
];
const ENTRY_POINT = /^cli\/main\.ts$|\.entry\.ts$/;
const PURE_PLATFORM = /^platform\/(errors|json|limits|shape|time|suggest)\.js$/;
const IO_MODULES = /^node:(fs|net|https?|http2|tls|dns|child_process|worker_threads|os)\b/;

const source = process.argv[2] ?? join(root, "src");
const posix = (path) => path.split(sep).join("/");
const layerOf = (path) => LAYERS.findIndex((folders) => folders.includes(path.split("/")[0]));

function importProblem(file, specifier) {
  const target = specifier.startsWith(".")
    ? posix(relative(source, join(source, dirname(file), specifier)))
    : undefined;
  if (target !== undefined && layerOf(target) >= 0 && layerOf(target) < layerOf(file))
    return "which is in a higher layer";
  const doesIo = IO_MODULES.test(specifier) || (target?.startsWith("platform/") && !PURE_PLATFORM.test(target));
  if (file.startsWith("protocol/") && doesIo) return "but protocol/ does no I/O";
  return /^(ink|react)\b/.test(specifier) && !file.startsWith("tui/") ? "which only tui/ may load" : undefined;
}

function problemsOf(file) {
  if (layerOf(file) < 0) return ["is in no layer"];
  const code = readFileSync(join(source, file), "utf8").replace(/\/\*[\s\S]*?\*\/|^\s*\/\/.*$/gm, "");
  const specifiers = [...code.matchAll(/\b(?:from|import)\s*\(?\s*"([^"]+)"/g)].map((match) => match[1]);
  const problems = specifiers.flatMap((name) =>
    importProblem(file, name) ? [`imports ${name}, ${importProblem(file, name)}`] : [],
  );
  const usesProcess = /(?<![\w./-])process\.(env|argv|cwd|exit|exitCode|std\w+|platform|on|once)\b/.test(code);
  return usesProcess && !ENTRY_POINT.test(file) ? [...problems, "touches process, but is no entry point"] : problems;
}

const files = readdirSync(source, { recursive: true })
  .map(posix)
  .filter((file) => /\.tsx?$/.test(file));
const problems = files.flatMap((file) => problemsOf(file).map((problem) => `src/${file} ${problem}`));
for (const problem of problems) console.error(problem);
console.log(`${files.length} files checked, ${problems.length} problems`);
process.exitCode = problems.length > 0 ? 1 : 0;
