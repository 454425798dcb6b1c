import { execFile, spawnSync } from "node:child_process";
import { mkdirSync } from "node:fs";
import { join } from "node:path";
import { expect, test, type TestContext } from "vitest";
import { getSetting } from "../../src/platform/settings.js";
import { getRecord } from "../../src/sdk/audit/records.js";
import { invoke } from "../../src/sdk/calls/invoke.js";
import { walletNames } from "../../src/wallet/store.js";
import { type Home, readyHome } from "../support/home.js";
import { needs } from "../support/needs.js";
import { BIN } from "../support/process.js";
import { expectSound, refundOpenCalls, visit } from "./inspect.js";
import { dice, IS_LONG } from "./plan.js";
import { snapshot } from "./snapshot.js";

const BASE = ["--dev-bind", "/", "/", "--die-with-parent"];

function needsMounts(t: TestContext): void {
  needs(t, spawnSync("bwrap", [...BASE, "--size", "4096", "--tmpfs", "/mnt", "true"]).status === 0, "bubblewrap 0.7");
}

/** Runs the CLI under bubblewrap. Whatever happens, it prints one JSON document and no stack trace. */
async function underMounts(user: Home, prefix: string[], line: string) {
  const words = [...BASE, ...prefix, process.execPath, BIN, ...line.split(" "), "--json"];
  const [stdout, stderr] = await new Promise<string[]>((resolve) => {
    execFile("bwrap", words, { cwd: user.folder, env: user.env }, (_, ...output) => resolve(output));
  });
  expect(stderr).not.toMatch(/^\s+at |Unexpected error/m);
  return JSON.parse(stdout);
}

/** Moves the home to a 2 MiB disk with `free` KiB left, runs the command there, and brings back what it left. */
function onFullDisk(user: Home, free: number, line: string) {
  const disk = join(user.folder, "disk");
  mkdirSync(disk, { recursive: true });
  const script = `mv home disk/home; head -c ${free * 1024} /dev/zero >disk/spare; cat /dev/zero >disk/full 2>/dev/null
    rm disk/spare; KNIRV_HOME=disk/home "$@"; cp -a disk/home home`;
  return underMounts(user, ["--size", String(2 ** 21), "--tmpfs", disk, "sh", "-c", script, "sh"], line);
}

async function homeWithAgent() {
  const user = readyHome();
  await user.json("udc issue bot --allow * --budget 900");
  return user;
}

const INVOKE = "mcp invoke word-count text=hello --as bot";

test("on a disk with no room, each write says so and changes nothing", async (t) => {
  needsMounts(t);
  const user = await homeWithAgent();
  user.write("home/settings.json", { limits: { timeout: 7 } });
  const before = snapshot(user.home);
  for (const line of [INVOKE, "config set limits.timeout 5", "wallet rename caller other"])
    expect((await onFullDisk(user, 0, line)).error).toMatchObject({
      code: "disk_full",
      hint: expect.stringMatching(/^Free/),
    });
  expect(snapshot(user.home)).toEqual(before);
});

test("a disk that fills part of the way through loses nothing that was answered", { timeout: 900_000 }, async (t) => {
  needsMounts(t);
  const [user, roll] = [await homeWithAgent(), dice("disk")];
  const rooms = IS_LONG ? Array.from({ length: 25 }, (_, step) => 8 * step + 4 * roll(2)) : [80 + 4 * roll(10)];
  for (const free of rooms) {
    user.plugin(`p${free}`, `export default () => ${free}`);
    const checks = {
      [INVOKE]: async (ctx, { recordId }) => expect((await getRecord(ctx, recordId)).status).toBe("success"),
      [`mcp register p${free}`]: async (ctx, { id }) =>
        expect((await invoke(ctx, { capability: id })).output).toBe(free),
      [`wallet create w${free}`]: async (ctx) => expect(walletNames(ctx)).toContain(`w${free}`),
      [`config set limits.memory ${16 + free}`]: async (ctx) =>
        expect(getSetting(ctx, "limits.memory")).toBe(16 + free),
    };
    for (const [line, check] of Object.entries(checks).slice(0, IS_LONG ? undefined : 2)) {
      const answer = await onFullDisk(user, free, line);
      await visit(
        user,
        async (ctx) => {
          if (answer.error) expect(answer.error.code, `${line}, with ${free} KiB`).toBe("disk_full");
          else await check(ctx, answer);
          // A call that was left open is named in the error, with the command that refunds it.
          expect(await refundOpenCalls(ctx)).toBe(answer.error?.hint.includes("audit close") ? 1 : 0);
          await expectSound(ctx);
        },
        { choices: { agent: "bot" } },
      );
    }
  }
});

test("in a read-only home, writes are refused by name and keys can still be taken out", async (t) => {
  needsMounts(t);
  const user = readyHome();
  const readOnly = (line: string) => underMounts(user, ["--ro-bind", user.home, user.home], line);
  for (const line of ["mcp invoke word-count text=hello", "config set limits.timeout 5", "wallet rename caller other"])
    expect((await readOnly(line)).error).toMatchObject({
      code: "read_only",
      message: expect.stringContaining(user.home),
    });
  expect(await readOnly("wallet export author --format hex --out key.txt --yes")).not.toHaveProperty("error");
  expect((await readOnly("doctor")).findings[0]).toMatchObject({ check: "home", status: "problem", code: "read_only" });
});
