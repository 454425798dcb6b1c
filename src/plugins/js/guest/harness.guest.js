// Runs inside the sandbox, before the plugin. The plugin can tamper with all of it, so the host trusts none of it.
export default function harness(door, compile, setup) {
  const { parse, stringify } = JSON;
  const { env, cwd, deterministic } = parse(setup);

  function host(name, args, bytes) {
    const buffer = bytes && bytes.buffer.slice(bytes.byteOffset, bytes.byteOffset + bytes.byteLength);
    const answer = door(name, stringify(args.map(String)), buffer?.byteLength ? buffer : undefined);
    if (typeof answer !== "string") return new Uint8Array(answer);
    const { value, error, code, isTypeError } = parse(answer);
    if (error === undefined) return value;
    throw Object.assign(new (isTypeError ? TypeError : Error)(error), { code });
  }

  const responses = new Map();
  const modules = new Map();
  function load(path) {
    if (modules.has(path)) return modules.get(path).exports;
    const [body, module] = [compile(path), { exports: {} }];
    if (!body) throw new Error(`cannot require "${path}": it is an ES module, or its syntax is wrong`);
    const require = (name) => (name === "knirv:host" ? { host, responses } : load(host("resolve", [path, name])));
    modules.set(path, module);
    try {
      body.call(module.exports, module.exports, require, module, path, path.replace(/\/?[^/]*$/, "") || ".");
    } catch (error) {
      modules.delete(path);
      throw error;
    }
    return module.exports;
  }

  // In a deterministic run no time passes: timers fire at once, in their order.
  const [started, timers] = [Date.now(), new Map()];
  let [skipped, lastTimer] = [0, 0];
  const elapsed = () => Date.now() - started + skipped;
  const timer =
    (repeats) =>
    (work, delay, ...args) => {
      const wait = Math.max(Number(delay) || 0, repeats ? 1 : 0);
      timers.set(++lastTimer, { due: elapsed() + wait, every: repeats && wait, run: () => work(...args) });
      return lastTimer;
    };
  const clear = (id) => void timers.delete(id);

  /** Fires one timer that is due and gives 0, or gives the time until the next, or -1 if there is none. */
  function tick() {
    let id, next;
    for (const entry of timers) if (!next || entry[1].due < next.due) [id, next] = entry;
    if (!next) return -1;
    const wait = next.due - elapsed();
    if (wait > 0 && !deterministic) return wait;
    if (wait > 0) skipped += wait;
    if (next.every) next.due = elapsed() + next.every;
    else timers.delete(id);
    guarded(next.run);
    return 0;
  }

  let fail;
  function guarded(work) {
    try {
      work();
    } catch (error) {
      fail(error);
    }
  }

  function show(value) {
    try {
      return typeof value === "string" || value instanceof Error ? String(value) : (stringify(value) ?? String(value));
    } catch {
      return String(value);
    }
  }

  const log = (...values) => host("log", [values.map(show).join(" ").slice(0, 65_536)]);
  const soon = (work, ...args) => void Promise.resolve().then(() => guarded(() => work(...args)));
  Object.assign(globalThis, {
    [Symbol.for("knirv.load")]: load,
    global: globalThis,
    self: globalThis,
    console: { log, info: log, warn: log, error: log, debug: log, trace: log },
    process: { env, argv: [], versions: {}, platform: "knirv", cwd: () => cwd, nextTick: soon },
    performance: { timeOrigin: started, now: elapsed },
    setTimeout: timer(false),
    setInterval: timer(true),
    setImmediate: (work, ...args) => timer(false)(work, 0, ...args),
    clearTimeout: clear,
    clearInterval: clear,
    clearImmediate: clear,
    queueMicrotask: soon,
    atob: (text) => host("atob", [text]),
    btoa: (text) => host("btoa", [text]),
  });
  if (deterministic) Math.random = () => load("node:crypto").randomFraction();

  const onDemand = {
    "node:buffer": ["Buffer"],
    "node:crypto": ["crypto"],
    "node:url": ["URL", "URLSearchParams"],
    "knirv:clone": ["structuredClone"],
    "knirv:fetch": ["fetch", "Headers", "Request", "Response"],
    "knirv:signals": ["AbortController", "AbortSignal"],
    "knirv:text": ["TextEncoder", "TextDecoder"],
  };
  for (const [path, names] of Object.entries(onDemand)) {
    for (const name of names) {
      const set = (value) => Object.defineProperty(globalThis, name, { value, writable: true, configurable: true });
      Object.defineProperty(globalThis, name, { get: () => set(load(path)[name])[name], set, configurable: true });
    }
  }

  function finite(_key, value) {
    if (typeof value !== "number" || Number.isFinite(value)) return value;
    throw new TypeError(`its output holds ${value}, which JSON cannot`);
  }

  async function callPlugin(main, input) {
    const { default: exported } = await import(main);
    const plugin = exported?.default ?? exported;
    if (typeof plugin !== "function") throw new TypeError("its default export is not a function");
    return stringify(await plugin(parse(input)), finite) ?? "null";
  }

  function explain(error) {
    const places = String(error?.stack ?? "").match(/[^\s(]+?:\d+(?=[:)\n])/g) ?? [];
    const place = places.find((found) => !/^(knirv|node):/.test(found));
    throw show(error).slice(0, 1800) + (place ? ` (${place})` : "");
  }

  return {
    tick,
    exportsOf: (path) => stringify(Object.keys(load(path) ?? {})),
    deliver: (id, head, body) => responses.get(id)(parse(head), new Uint8Array(body)),
    start: (main, input) =>
      new Promise((resolve, reject) => {
        fail = reject;
        callPlugin(main, input).then(resolve, reject);
      }).catch(explain),
  };
}
