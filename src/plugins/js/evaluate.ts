import type { QuickJSContext, QuickJSHandle } from "quickjs-emscripten-core";
import { messageOf } from "../../platform/errors.js";
import type { Finished, HttpMessage, Job, Outcome, Outside } from "../threads/messages.js";
import type { Engine } from "./engine.js";
import { type HostCalls, newBytes, newDoor, standardCalls } from "./host.js";
import { installModules } from "./modules.js";

const MAX_REQUESTS = 1000;
/** The plugin's own `fetch` queues the rest. */
const MAX_OPEN_REQUESTS = 6;

function readOutput(vm: QuickJSContext, text: QuickJSHandle, { limits }: Job): Outcome {
  if (vm.getNumber(vm.getProp(text, "length")) > limits.outputBytes) return { kind: "overflow" };
  const json = vm.getString(text);
  return Buffer.byteLength(json) > limits.outputBytes ? { kind: "overflow" } : { kind: "output", json };
}

/** Runs the plugin's event loop until its call settles. */
async function drive({ vm, harness }: Engine, job: Job, outside: Outside): Promise<Outcome> {
  const arrived: HttpMessage[] = [];
  let [sent, open] = [0, 0];
  let wake = (): void => undefined;
  const calls: HostCalls = {
    ...standardCalls(job),
    log: ([line = ""]) => outside.log(line),
    resolve: ([importer = "", specifier = ""]) => modules.resolveRequire(importer, specifier),
    fetch([head = ""], body) {
      if (job.access.hosts.length === 0) throw new TypeError("the plugin has no permission to use the network");
      if (sent >= MAX_REQUESTS || open >= MAX_OPEN_REQUESTS) throw new TypeError("the plugin makes too many requests");
      const id = ++sent;
      open++;
      void outside.fetch(head, body).then((response) => {
        arrived.push({ ...response, id });
        wake();
      });
      return id;
    },
  };
  const modules = await installModules(vm, job.files, (path) => {
    const result = vm.callFunction(vm.getProp(guest, "exportsOf"), vm.undefined, vm.newString(path));
    return result.error ?? (JSON.parse(vm.getString(result.value)) as string[]);
  });
  const compile = vm.newFunction("compile", (path) => modules.compile(vm.getString(path))?.dup());
  const { env, cwd } = job.access;
  const setup = JSON.stringify({ env, cwd, deterministic: job.deterministic !== undefined });
  const guest = vm.unwrapResult(
    vm.callFunction(harness, vm.undefined, newDoor(vm, calls), compile, vm.newString(setup)),
  );
  const call = (name: string, ...args: QuickJSHandle[]): QuickJSHandle => {
    const result = vm.getProp(guest, name).consume((method) => vm.callFunction(method, vm.undefined, args));
    for (const handle of args) handle.dispose();
    return vm.unwrapResult(result);
  };

  const promise = call("start", vm.newString(`./${job.main}`), vm.newString(job.input));
  for (;;) {
    vm.unwrapResult(vm.runtime.executePendingJobs());
    const state = vm.getPromiseState(promise);
    if (state.type === "fulfilled") return readOutput(vm, state.value, job);
    if (state.type === "rejected") return { kind: "threw", reason: vm.getString(state.error) };
    const response = arrived.shift();
    if (response) {
      open--;
      call(
        "deliver",
        vm.newNumber(response.id),
        vm.newString(response.head),
        newBytes(vm, response.body ?? new Uint8Array()),
      );
      continue;
    }
    const waitMs = call("tick").consume(vm.getNumber);
    if (waitMs < 0 && open === 0) return { kind: "threw", reason: "it waits for a promise that nothing will settle." };
    if (waitMs === 0 && open === 0) continue;
    let timer: NodeJS.Timeout | undefined;
    await new Promise<void>((resolve) => {
      wake = resolve;
      if (waitMs >= 0) timer = setTimeout(resolve, Math.min(waitMs, job.limits.timeoutMs));
    });
    clearTimeout(timer);
  }
}

/** Calls a plugin in an engine that serves this call alone, so no state carries over, and few handles need freeing. */
export async function evaluate(engine: Engine, job: Job, outside: Outside): Promise<Finished> {
  const outcome = await drive(engine, job, outside).catch((error: unknown): Outcome => ({
    kind: "threw",
    reason: messageOf(error),
  }));
  // Out of memory, the engine fails in many ways, down to handing back an empty string.
  const broke = outcome.kind === "threw" || (outcome.kind === "output" && outcome.json === "");
  const starved =
    engine.exhausted() ||
    (outcome.kind === "threw" && /^InternalError: (out of memory|string too long)/.test(outcome.reason));
  return { outcome: broke && starved ? { kind: "memory" } : outcome, memoryBytes: engine.memory.buffer.byteLength };
}
