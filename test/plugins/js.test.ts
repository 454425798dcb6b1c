import { expect, test } from "vitest";
import { runSealed } from "../../src/sdk/plugins/run.js";
import { contextFor } from "../support/context.js";
import { LIMITS, pluginOf, runIn } from "./support.js";

const run = (code: string, { files = {}, ...rest } = {}) =>
  runIn(contextFor(), pluginOf("js", { "index.js": code, ...files }), rest);

test("a plugin may be async and import its own files, and any text survives the trip", async () => {
  const code = 'import { wrap } from "./lib/a.js"; export default async (input) => wrap(await input);';
  const files = {
    "lib/a.js": 'import data from "../data.json"; export const wrap = (input) => ({ input, data });',
    "data.json": "[1]",
  };
  const input = { text: "nul \0 lone \uD800 emoji 🔐" };
  expect(await run(code, { files, input })).toEqual({ input, data: [1] });
});

test("a plugin sees nothing of the host", async () => {
  const code = 'export default () => [typeof require, console.log.constructor("return process")().env]';
  expect(await run(code)).toEqual(["undefined", {}]);
  await expect(run('import "node:child_process"')).rejects.toThrow(/does not have that part of Node/);
  await expect(run('import fs from "node:fs"; export default () => fs.readdirSync(".")')).rejects.toThrow(
    /no permission/,
  );
});

test("no state passes from one call to the next on a warm thread", async () => {
  const ctx = contextFor();
  const plugin = pluginOf("js", {
    "index.js": "let n = 0; export default () => [++n, (Object.prototype.m = ({}.m ?? 0) + 1)]",
  });
  for (let call = 0; call < 4; call++) expect(await runIn(ctx, plugin)).toEqual([1, 1]);
});

test("a sealed run depends on its time and seed alone", async () => {
  const ctx = contextFor();
  const code =
    "export default async () => { await new Promise((r) => setTimeout(r, 1e9)); return [Date.now(), Math.random(), crypto.randomUUID()] }";
  const sealed = (seed: number) =>
    runSealed(ctx, pluginOf("js", { "index.js": code }), { input: {}, limits: LIMITS, time: 5000, seed });
  const first = await sealed(1);
  expect(first[0]).toBe(5000);
  expect(await sealed(1)).toEqual(first);
  expect(await sealed(2)).not.toEqual(first);
  await expect(runSealed(ctx, pluginOf("process", { run: "" }), {})).rejects.toMatchObject({
    code: "not_deterministic",
  });
});

test("the usual globals behave as Node's do", async () => {
  const code = `async () => {
    const url = new URL("../b?x=1#h", "https://example.com/a/c");
    url.searchParams.append("é", "a b");
    const digest = await crypto.subtle.digest("SHA-256", new TextEncoder().encode("é"));
    const copy = structuredClone({ map: new Map([[1, new Date(5)]]) });
    return [url.href, Buffer.from(digest).toString("base64"), copy.map.get(1), atob(btoa("x")), new TextDecoder().decode(Uint8Array.of(195, 169))];
  }`;
  const inNode = await (await import(`data:text/javascript,export default ${encodeURIComponent(code)}`)).default();
  expect(await run(`export default ${code}`)).toEqual(JSON.parse(JSON.stringify(inNode)));
});

test.for([
  [
    "throws",
    'export default () => {\n throw new RangeError("no") }',
    "plugin_failed",
    /^The plugin failed: RangeError: no \(index\.js:2\)$/,
  ],
  ["does not parse", "export default (", "plugin_failed", /SyntaxError/],
  ["exports no function", "export const x = 1", "plugin_failed", /its default export is not a function/],
  ["never settles", "export default () => new Promise(() => {})", "plugin_failed", /nothing will settle/],
  ["recurses", "export default function f() { return f() + 1 }", "plugin_failed", /stack/],
  ["returns NaN", "export default () => ({ n: 0 / 0 })", "plugin_failed", /holds NaN/],
  [
    "fills buffers",
    "export default () => { const a = []; for (;;) a.push(new Uint8Array(1 << 20)) }",
    "out_of_memory",
    /limit of 32 MiB/,
  ],
  [
    "fills objects",
    "export default () => { const a = []; for (;;) a.push({ a: [1, 2, 3] }) }",
    "out_of_memory",
    /limit of 32 MiB/,
  ],
  ["returns too much", 'export default () => "é".repeat(600000)', "output_too_large", /larger than 1 MiB/],
] as const)("a plugin that %s is stopped", async ([, code, errorCode, message]) => {
  await expect(run(code)).rejects.toMatchObject({ code: errorCode, message: expect.stringMatching(message) });
});

test.for(["for (;;);", "/^(a+)+$/.test('a'.repeat(99) + '!')"])(
  "a plugin that spins in `%s` is stopped",
  async (code) => {
    await expect(run(`export default () => { ${code} }`, { limits: { timeoutMs: 500 } })).rejects.toMatchObject({
      code: "timeout",
    });
  },
);

test("a flood of logging is cut off", async () => {
  const lines: string[] = [];
  await run('export default () => { for (let i = 0; i < 20000; i++) console.log("line", { i }) }', {
    log: (line) => void lines.push(line),
  });
  expect(lines[0]).toBe('line {"i":0}');
  expect(lines.at(-1)).toMatch(/further logging is dropped/);
});
