// Bundles src/ into dist/. Each command is its own chunk, so a run loads only the code that it uses.
import { createHash } from "node:crypto";
import { mkdirSync, readdirSync, readFileSync, renameSync, rmSync, statSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { build, transform } from "esbuild";
import { licenceNotices } from "./licences.js";
import { root } from "./project.js";

const manifest = JSON.parse(readFileSync(join(root, "package.json"), "utf8"));
const dist = join(root, "dist");
const target = { platform: "node", target: "node20.19", minifySyntax: true, minifyWhitespace: true };

// A thread or a process of our own starts in a `<name>.entry.ts`, and is found at run time as `#dist/<name>`.
const entries = readdirSync(join(root, "src"), { recursive: true })
  .filter((file) => file.endsWith(".entry.ts"))
  .map((file) => [basename(file, ".entry.ts"), join("src", file)]);

/** Ink awaits its debugger and its layout engine as it loads, which CommonJS cannot do. */
const inkWithoutAwait = {
  name: "ink-without-await",
  setup(bundler) {
    bundler.onResolve({ filter: /^yoga-layout$/ }, () => ({ path: join(root, "src/tui/layout-engine.ts") }));
    bundler.onLoad({ filter: /ink[\\/]build[\\/]reconciler\.js$/ }, ({ path }) => ({
      contents: readFileSync(path, "utf8").replaceAll("isDev()", "false"),
    }));
  },
};

const { outputFiles, metafile } = await build({
  ...target,
  absWorkingDir: root,
  entryPoints: { main: "src/cli/main.ts", ...Object.fromEntries(entries) },
  outdir: dist,
  outExtension: { ".js": ".cjs" },
  bundle: true,
  splitting: true,
  format: "esm",
  mainFields: ["module", "main"],
  // What ships native code or WebAssembly is installed beside us. All else is a dev dependency, and is bundled.
  external: Object.keys({ ...manifest.dependencies, ...manifest.optionalDependencies }),
  // React picks its build by this.
  define: { "process.env.NODE_ENV": '"production"' },
  plugins: [inkWithoutAwait],
  legalComments: "none",
  metafile: true,
  write: false,
  logLevel: "warning",
});

/** Modules that do nothing when they are loaded but define what they export. Ours are all like that. */
const INERT =
  /^src\/|node_modules\/(@noble|@scure|@bufbuild|@cfworker|valibot|jsonc-parser|canonicalize|fastest-levenshtein)\//;
const inertChunks = new Set(
  Object.entries(metafile.outputs)
    .filter(([, { inputs, entryPoint }]) => !entryPoint && Object.keys(inputs).every((input) => INERT.test(input)))
    .map(([path]) => `./${basename(path)}`),
);

/** Marks the imports that can wait until they are used, for `src/cli/launch.entry.ts`. Node ignores the mark. */
function markDeferrable(code) {
  // Commander wants child_process for a feature that we do not use.
  return code
    .replace(/(\bchildProcess=\S{0,60}?\("node:child_process")\)/, "$1,true)")
    .replace(/(\bimport_\w+=require\("([^"]+)")\)/g, (whole, start, name) =>
      inertChunks.has(name) || name.startsWith("node:") ? `${start},true)` : whole,
    );
}

/**
 * Only ES modules can be split into chunks, and only CommonJS can be loaded from V8's code cache on Node 20.
 * So each chunk is converted afterwards. That halves the time that a command takes to load.
 */
async function toCommonJs({ path, text }) {
  const url = text.includes("import.meta.url") ? 'const __url=require("node:url").pathToFileURL(__filename).href;' : "";
  const { code } = await transform(text, {
    ...target,
    format: "cjs",
    supported: { "dynamic-import": false },
    define: { "import.meta.url": "__url" },
    banner: `"use strict";${url}`,
    logLevel: "error",
  });
  return [basename(path), markDeferrable(code)];
}

const files = new Map(await Promise.all(outputFiles.map(toCommonJs)));
// A chunk's name has the hash of all that it can load, so the entry points' texts stand for the whole build.
const isChunk = (name) => /-[A-Z0-9]{8}\.c?js$/.test(name);
const entryTexts = [...files].filter(([name]) => !isChunk(name)).join();
files.set("build-id.txt", createHash("sha256").update(entryTexts).digest("hex").slice(0, 16));
files.set("sdk.js", `export { ${metafile.outputs["dist/sdk.cjs"].exports.join(", ")} } from "./sdk.cjs";\n`);
files.set("THIRD-PARTY-LICENSES.txt", licenceNotices(Object.keys(metafile.inputs)));

// A knirv that is running loads chunks as it goes. So each file is replaced in one step, entry points last,
// and an old chunk is kept for an hour unless a clean build is asked for.
mkdirSync(dist, { recursive: true });
for (const [name, contents] of [...files].toSorted(([first], [second]) => isChunk(second) - isChunk(first))) {
  const temporary = join(dist, `.${process.pid}.tmp`);
  writeFileSync(temporary, contents);
  renameSync(temporary, join(dist, name));
}
for (const name of readdirSync(dist).filter((entry) => /\.c?js$/.test(entry) && !files.has(entry))) {
  const age = Date.now() - statSync(join(dist, name)).mtimeMs;
  if (process.argv.includes("--clean") || age > 3_600_000) rmSync(join(dist, name), { force: true });
}

if (process.argv.includes("--types")) await import("./declarations.js");
