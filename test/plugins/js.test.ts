import { expect, test } from "vitest";
import { runJs } from "../../src/plugins/js/run.js";

const MIB = 1024 * 1024;

function run(code: string, { input = {}, files = {}, limits = {}, log = (_line: string) => {} } = {}) {
  const entries = Object.entries({ "index.js": code, ...files }).map(([path, text]) => [
    path,
    { content: Buffer.from(text), executable: false },
  ]);
  const plugin = { manifest: { main: "index.js" }, files: new Map(entries) };
  const signal = new AbortController().signal;
  return runJs({
    plugin,
    input,
    signal,
    log,
    limits: { timeoutMs: 120_000, memoryBytes: 32 * MIB, outputBytes: MIB, ...limits },
  });
}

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
  expect(
    await run(
      'export default () => [typeof process, typeof require, console.log.constructor("return typeof process")()]',
    ),
  ).toEqual(Array(3).fill("undefined"));
  await expect(run('import fs from "node:fs"; export default () => 1')).rejects.toThrow(/cannot import "node:fs"/);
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
