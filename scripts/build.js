// Bundles src/ into dist/. Each command is its own chunk, so a run loads only the code that it uses.
import { mkdirSync, readdirSync, readFileSync, renameSync, rmSync, statSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { build } from "esbuild";
import { licenceNotices } from "./licences.js";
import { root } from "./project.js";

const manifest = JSON.parse(readFileSync(join(root, "package.json"), "utf8"));
const dist = join(root, "dist");

// A thread or a process of our own starts in a `<name>.entry.ts`, and is found at run time as `#dist/<name>`.
const entries = readdirSync(join(root, "src"), { recursive: true })
  .filter((file) => file.endsWith(".entry.ts"))
  .map((file) => [basename(file, ".entry.ts"), join("src", file)]);

const withoutDebugger = {
  name: "without-debugger",
  setup(bundler) {
    bundler.onResolve({ filter: /^react-devtools-core$/ }, ({ path }) => ({ path, namespace: "absent" }));
    bundler.onLoad({ filter: /./, namespace: "absent" }, () => ({ contents: "export default undefined" }));
  },
};

const { outputFiles, metafile } = await build({
  absWorkingDir: root,
  entryPoints: { main: "src/cli/main.ts", ...Object.fromEntries(entries) },
  outdir: dist,
  bundle: true,
  splitting: true,
  format: "esm",
  platform: "node",
  target: "node20.19",
  mainFields: ["module", "main"],
  // What ships native code or WebAssembly is installed beside us. All else is a dev dependency, and is bundled.
  external: Object.keys({ ...manifest.dependencies, ...manifest.optionalDependencies }),
  // Bundled CommonJS needs a `require` for Node's own modules.
  banner: {
    js: 'import { createRequire as __createRequire } from "node:module"; const require = __createRequire(import.meta.url);',
  },
  // React picks its build by this, and Ink would otherwise want its debugger installed.
  define: { "process.env.NODE_ENV": '"production"', "process.env.DEV": '"false"' },
  plugins: [withoutDebugger],
  minifySyntax: true,
  minifyWhitespace: true,
  legalComments: "none",
  metafile: true,
  write: false,
  logLevel: "warning",
});

const files = new Map(outputFiles.map(({ path, contents }) => [basename(path), contents]));
files.set("THIRD-PARTY-LICENSES.txt", licenceNotices(Object.keys(metafile.inputs)));

// A knirv that is running loads chunks as it goes. So each file is replaced in one step, entry points last,
// and an old chunk is kept for an hour unless a clean build is asked for.
mkdirSync(dist, { recursive: true });
const isChunk = (name) => /-[A-Z0-9]{8}\.js$/.test(name);
for (const [name, contents] of [...files].toSorted(([first], [second]) => isChunk(second) - isChunk(first))) {
  const temporary = join(dist, `.${process.pid}.tmp`);
  writeFileSync(temporary, contents);
  renameSync(temporary, join(dist, name));
}
for (const name of readdirSync(dist).filter((entry) => isChunk(entry) && !files.has(entry))) {
  const age = Date.now() - statSync(join(dist, name)).mtimeMs;
  if (process.argv.includes("--clean") || age > 3_600_000) rmSync(join(dist, name), { force: true });
}

if (process.argv.includes("--types")) await import("./declarations.js");
