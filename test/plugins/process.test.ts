import { spawnSync } from "node:child_process";
import { once } from "node:events";
import { closeSync, existsSync, openSync, readdirSync } from "node:fs";
import { createServer } from "node:net";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { expect, onTestFinished, test } from "vitest";
import { NO_ACCESS } from "../../src/plugins/access.js";
import { seatbeltOptions } from "../../src/plugins/process/seatbelt.js";
import { runPlugin } from "../../src/sdk/plugins/local.js";
import { contextFor } from "../support/context.js";
import { emptyHome } from "../support/home.js";
import { needsProgram } from "../support/needs.js";
import { ROOT } from "../support/process.js";
import { webServer } from "../support/web.js";
import { MIB, needsSandbox, pluginOf, runIn } from "./support.js";

const script = (text: string, permissions = {}) =>
  pluginOf("process", { run: `#!/bin/sh\n${text}`, data: "1" }, permissions);

test("a script reads its input and its own files, and keeps nothing between calls", async (context) => {
  needsSandbox(context);
  const [ctx, lines] = [contextFor(), []];
  const plugin = script(
    'echo note >/dev/stderr; echo 2 2>&- >"$PLUGIN_DIR/data"; printf 7 >>/tmp/n; echo "[$(cat), $(cat "$PLUGIN_DIR/data"), $(cat /tmp/n)]"',
  );
  for (const input of ["é", { a: 1 }])
    expect(await runIn(ctx, plugin, { input, log: (line) => lines.push(line) })).toEqual([input, 1, 7]);
  expect(lines).toContain("note");
  expect(readdirSync(join(ctx.paths.cache, "runs"))).toEqual([]);
});

test("a script that was saved on Windows runs", async (context) => {
  needsSandbox(context);
  expect(await runIn(contextFor(), pluginOf("process", { run: "\uFEFF#!/bin/sh\r\necho 1\r\n" }))).toBe(1);
});

test.for([
  ["fails", "echo why >&2; exit 4", "plugin_failed", /status 4: why$/],
  ["writes no JSON", "echo hello", "plugin_failed", /is not JSON: hello/],
  [
    "writes an integer that would be rounded",
    "echo '[\"1\", 9007199254740993]'",
    "plugin_failed",
    /holds 9007199254740993/,
  ],
  ["needs a missing program", "no-such-program", "plugin_failed", /not among the system's own/],
  ["floods its output", "yes", "output_too_large", /1 MiB/],
  ["fills its memory", "(head -c 100000000 /dev/zero; sleep 20) | tail -c 100000000", "out_of_memory", /32 MiB/],
  ["fills /tmp", "head -c 50000000 /dev/zero >/tmp/big; sleep 20", "out_of_memory", /32 MiB/],
  ["starts too many processes", "for i in $(seq 140); do sleep 20 & done; wait", "too_many_processes", /128/],
] as const)("a program that %s is stopped", async ([, text, code, message], context) => {
  needsSandbox(context);
  const limits = code === "too_many_processes" ? { memoryBytes: 256 * MIB } : {};
  await expect(runIn(contextFor(), script(text), { limits })).rejects.toMatchObject({
    code,
    message: expect.stringMatching(message),
  });
});

test("nothing that a program started outlives its call", async (context) => {
  needsSandbox(context);
  const user = emptyHome();
  const run = (end: string, timeoutMs: number) =>
    runIn(contextFor(user), script(`setsid sh -c 'sleep 1.5; touch late' & ${end}`, { write: ["."] }), {
      limits: { timeoutMs },
    });
  await Promise.all([
    expect(run("echo 1", 60_000)).resolves.toBe(1),
    expect(run("sleep 20", 300)).rejects.toMatchObject({ code: "timeout" }),
  ]);
  await sleep(2000);
  expect(existsSync(join(user.folder, "late"))).toBe(false);
});

test("a granted host is reached through the proxy or directly, and another in neither way", async (context) => {
  needsSandbox(context);
  needsProgram(context, "curl");
  const [granted, other] = [
    await webServer((_, response) => response.end("in")),
    await webServer((_, response) => response.end("out")),
  ];
  const gets = [granted, other].flatMap(({ url }) =>
    ["", "--proxytunnel", "--noproxy '*'"].map((way) => `$(curl -sf ${way} ${url} || echo no)`),
  );
  expect(await runIn(contextFor(), script(`echo "\\"${gets.join(" ")}\\""`, { network: [granted.host] }))).toBe(
    "in in in no no no",
  );
  expect(other.requests).toEqual([]);
});

test("a Unix socket in a granted folder is out of reach", async (context) => {
  needsSandbox(context);
  const user = emptyHome();
  const server = createServer((socket) => socket.destroy());
  await once(server.listen(join(user.folder, "s")), "listening");
  onTestFinished(() => void server.close());
  const code =
    'require("net").connect("s", () => console.log(1)).on("error", ({ code }) => console.log(JSON.stringify(code)))';
  expect(
    await runIn(contextFor(user), script(`node -e '${code}'`, { read: ["."] }), { limits: { memoryBytes: 256 * MIB } }),
  ).toBe("EACCES");
});

test("a descriptor that knirv inherited does not reach the program", async (context) => {
  needsSandbox(context);
  const user = emptyHome();
  user.plugin("p", '#!/bin/sh\necho "\\"$(cat /proc/self/fd/40 2>&-)\\""', { runtime: "process" });
  const stdio = [...Array(40).fill("ignore"), openSync(user.write("secret", "secret"), "r")].with(1, "pipe");
  const words = [join(ROOT, "bin/knirv.js"), "plugin", "run", "p", "--json"];
  const { stdout } = spawnSync(process.execPath, words, { cwd: user.folder, env: user.env, stdio });
  closeSync(stdio[40]);
  expect(JSON.parse(String(stdout))).toEqual({ output: "" });
});

test("without a sandbox a program is refused, unless the user insists", async () => {
  const user = emptyHome();
  const source = user.plugin("p", '#!/bin/sh\necho "\\"$KNIRV_PASSWORD\\""', { runtime: "process" });
  for (const machine of [{ platform: "win32" }, { platform: "linux", env: { ...user.env, PATH: user.folder } }])
    await expect(runPlugin(contextFor(user, machine), { source })).rejects.toMatchObject({
      kind: "denied",
      code: "no_sandbox",
    });
  const { stdout, stderr } = await user.run("plugin run p --no-sandbox --json");
  expect(JSON.parse(stdout)).toEqual({ output: "" });
  expect(stderr).toContain("without a sandbox");
});

test("a Seatbelt profile takes paths as parameters, and denies knirv's state after the grants", () => {
  const path = '/Users/a") (allow default) ("';
  const access = { ...NO_ACCESS, folders: [{ name: "~", path, writable: true }], hidden: [`${path}/knirv`] };
  const options = seatbeltOptions(access, { own: [], scratch: "/scratch", ports: [] });
  const ruleFor = (head: string, value: string) =>
    options
      .filter((option) => option.endsWith(`=${value}`))
      .map((option) => options.at(-1).indexOf(`(${head} (subpath (param "${option.split("=")[0]}")))`));
  expect(options.at(-1)).not.toMatch(/allow default|network/);
  const granted = Math.max(...ruleFor("allow file-write*", path));
  expect(granted).toBeGreaterThan(0);
  expect(Math.max(...ruleFor("deny file-read* file-write*", `${path}/knirv`))).toBeGreaterThan(granted);
});
