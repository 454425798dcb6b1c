import { expect, test } from "vitest";
import { TEMPLATES } from "../../src/plugins/templates.js";
import { runSealed } from "../../src/sdk/plugins/run.js";
import { contextFor } from "../support/context.js";
import { compileC, LIMITS, pluginOf, probeModule, runIn } from "./support.js";

const probe = (context) => pluginOf("wasm", { "main.wasm": probeModule(context) });

test("a module that grows its own memory gets no more than the limit", async (context) => {
  expect(await runIn(contextFor(), probe(context), { input: "grow" })).toBe(31);
});

test.for([
  ["hoard", "out_of_memory", /limit of 32 MiB/],
  ["flood", "output_too_large", /larger than 1 MiB/],
  ["spin", "timeout", /after 0.5 s/],
  ["sleep", "timeout", /after 0.5 s/],
  ["dance", "plugin_failed", /exited with status 3: no such verb$/],
] as const)("a module that is told to %s is stopped", async ([input, code, message], context) => {
  const limits = code === "timeout" ? { timeoutMs: 500 } : {};
  await expect(runIn(contextFor(), probe(context), { input, limits })).rejects.toMatchObject({
    code,
    message: expect.stringMatching(message),
  });
});

test("a sealed module sees the given time, and the randomness of its seed", async (context) => {
  const ctx = contextFor();
  const sealed = (seed: number) => runSealed(ctx, probe(context), { input: "world", limits: LIMITS, time: 7000, seed });
  const first = await sealed(1);
  expect(first[0]).toBe(7);
  expect(await sealed(1)).toEqual(first);
  expect(await sealed(2)).not.toEqual(first);
});

test("the template's module does what its source does", async (context) => {
  const { files } = TEMPLATES.wasm;
  for (const module of [files["main.wasm"], compileC(context, files["main.c"])]) {
    const run = (input) => runIn(contextFor(), pluginOf("wasm", { "main.wasm": module }), { input });
    expect([await run({}), await run({ name: 'É: "a"' })]).toEqual([
      { greeting: "Hello, world!" },
      { greeting: 'Hello, É: "a"!' },
    ]);
  }
});

test("what is no WASI command is refused before it runs", async (context) => {
  const run = (module) => runIn(contextFor(), pluginOf("wasm", { "main.wasm": module }));
  await expect(run("text")).rejects.toMatchObject({ code: "bad_wasm" });
  const foreign = compileC(
    context,
    '__attribute__((import_module("env"), import_name("f"))) int f(void); int main(void) { return f(); }',
  );
  await expect(run(foreign)).rejects.toThrow("it imports env.f");
  expect(() => pluginOf("process", { "plugin.so": "" })).toThrow(
    expect.objectContaining({ hint: expect.stringContaining("wasip1") }),
  );
});
