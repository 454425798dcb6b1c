// Starts the command line. It loads our chunks itself, with the code that V8 compiled for them on an earlier run.
// Node 20 keeps none, and later versions keep only what was compiled before anything ran.
import { mkdirSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { Script } from "node:vm";
import { privateScratch } from "../platform/scratch.js";

type Load = (name: string, deferrable?: boolean) => unknown;
type Chunk = (exports: unknown, require: Load, module: { exports: unknown }, filename: string, folder: string) => void;

const buildId = readFileSync(`${__dirname}/build-id.txt`, "utf8");
const scratch = process.env.NODE_DISABLE_COMPILE_CACHE ? undefined : privateScratch(process.env, process.getuid?.());
const cache = scratch && `${scratch}/code-${process.version}-${process.arch}`;
const modules = new Map<string, { exports: unknown }>();
const uncached = new Map<string, [Script, Buffer]>();

/** A chunk's name has its hash, and `main` is given one, so that two versions do not overwrite each other's. */
function cachePath(name: string): string {
  return `${cache}/${name === "./main.cjs" ? `main-${buildId}` : name}.bin`;
}

/** V8 does not check that compiled code belongs to a source, so the file ends with the source that it was made from. */
function readCache(name: string, source: Buffer): Buffer | undefined {
  try {
    const file = cache ? readFileSync(cachePath(name)) : undefined;
    return file?.subarray(-source.length).equals(source) ? file.subarray(0, -source.length) : undefined;
  } catch {
    return undefined;
  }
}

/** Stands for a module's exports. The first use loads the module, which then takes the trap's place. */
function deferred(name: string): unknown {
  const trap = new Proxy(
    {},
    {
      get: (_trap, key) => Reflect.get(Object.setPrototypeOf(standIn, load(name) as object) as object, key) as unknown,
    },
  );
  const standIn = Object.create(trap) as object;
  return standIn;
}

const load: Load = (name, deferrable) => {
  if (deferrable && !modules.has(name)) return deferred(name);
  if (!name.startsWith("./")) return (module as { require: Load }).require(name);
  const known = modules.get(name);
  if (known) return known.exports;
  const filename = __dirname + name.slice(1);
  const source = readFileSync(filename);
  const wrapped = `(function(exports,require,module,__filename,__dirname){${source.toString()}\n})`;
  const script = new Script(wrapped, { filename, cachedData: readCache(name, source) });
  if (script.cachedDataRejected !== false) uncached.set(name, [script, source]);
  const loading = { exports: {} };
  modules.set(name, loading);
  (script.runInThisContext() as Chunk)(loading.exports, load, loading, filename, __dirname);
  return loading.exports;
};

/** At the end, so that it holds the functions that ran. Each file is whole on disk before it has its name. */
function writeCache(folder: string): void {
  const temporary = `${folder}/${process.pid}.tmp`;
  try {
    mkdirSync(folder, { recursive: true, mode: 0o700 });
    for (const [name, [script, source]] of uncached) {
      writeFileSync(temporary, Buffer.concat([script.createCachedData(), source]), { mode: 0o600, flush: true });
      renameSync(temporary, cachePath(name));
    }
  } catch {
    // A full or read-only disk only makes the next start slower.
  }
}

process.on("exit", () => cache && uncached.size > 0 && writeCache(cache));
load("./main.cjs");
