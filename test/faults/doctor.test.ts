import { chmodSync, existsSync, readFileSync, rmSync, truncateSync, utimesSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { connect } from "../../src/platform/sqlite.js";
import { temporaryBeside } from "../../src/platform/write-file.js";
import { closeRecord } from "../../src/sdk/audit/close.js";
import { openCall } from "../../src/sdk/calls/escrow.js";
import { findCapability } from "../../src/sdk/capabilities/find.js";
import { diagnose } from "../../src/sdk/doctor/doctor.js";
import { contextFor } from "../support/context.js";
import { emptyHome, type Home, readyHome } from "../support/home.js";
import { addScript, TEST_SERVER } from "../support/mcp.js";
import { needsProgram } from "../support/needs.js";
import { snapshot } from "./snapshot.js";

/** What is amiss, found without a password and without bubblewrap unless `overrides` gives them. */
async function amiss(user: Home, overrides = {}) {
  const env = { ...user.env, PATH: "" };
  const { findings } = await diagnose(contextFor(user, { env, givenPassword: async () => undefined, ...overrides }));
  return findings.filter(({ status, code }) => status !== "ok" && code !== "no_sandbox");
}

const brief = (findings) => findings.map(({ check, status, code }) => `${check} ${status} ${code}`);

test("a sound home passes every check, and is left as it was", async (t) => {
  needsProgram(t, process.platform === "linux" ? "bwrap" : "sandbox-exec");
  const user = readyHome();
  await addScript(user, "sample", [TEST_SERVER]);
  const before = snapshot(user.home);
  const { healthy, findings } = await user.json("doctor");
  expect([healthy, findings.filter(({ status }) => status !== "ok")]).toEqual([true, []]);
  expect(findings.map(({ message }) => message)).toEqual(
    expect.arrayContaining([
      "Wallet author opens.",
      "The local ledger replays exactly: 4 entries.",
      ...["js", "wasm", "process"].map((runtime) => `A ${runtime} plugin ran in its sandbox.`),
      expect.stringMatching(/^Server sample answers/),
    ]),
  );
  expect([snapshot(user.home), existsSync(join(user.home, "cache"))]).toEqual([before, false]);
});

test("a new machine is not given a home, and a missing sandbox is only a warning", async () => {
  const user = emptyHome();
  const { code, stdout, stderr } = await user.run("doctor", { env: { PATH: "" } });
  expect([code, existsSync(user.home)]).toEqual([0, false]);
  expect(stdout).toContain("The local ledger will be made on first use.");
  if (process.platform === "linux") expect(stderr).toBe("Found no problems and 1 warning.\n");
});

test("every fault of a home is named in one run, each with its fix, and none is touched", async () => {
  const user = readyHome();
  const at = (name: string) => join(user.home, name);
  for (const [name, mode] of [
    ["", 0o755],
    ["wallets", 0o755],
    ["wallets/caller.json", 0o644],
  ] as const)
    chmodSync(at(name), mode);
  const stray = user.write(`home/wallets/${temporaryBeside("old.json")}`, "{");
  utimesSync(stray, 0, 0);
  user.write(`home/${temporaryBeside("in-use.json")}`, "{");
  user.write("home/settings.json", { wallet: "gone", limits: { timeout: "soon", memroy: 64 } });
  user.write("home/roles.json", "{");
  user.write("home/mcp.json", { mcpServers: { absent: { command: join(user.folder, "absent") } } });
  chmodSync(at("mcp.json"), 0o600);
  truncateSync(at("wallets/author.json"), 100);
  truncateSync(at("networks/local/ledger.sqlite"), 10_000);

  const before = snapshot(user.home);
  const { code, stdout } = await user.run("doctor --json", { env: { KNIRV_PASSWORD: "another", PATH: "" } });
  const findings = JSON.parse(stdout).findings.filter((found) => found.status !== "ok" && found.check !== "sandbox");
  expect([code, snapshot(user.home)]).toEqual([1, before]);
  expect(brief(findings)).toEqual([
    "home problem home_exposed",
    "home warning stray_file",
    "settings warning unknown_setting",
    "settings problem bad_setting",
    "settings problem bad_syntax",
    "wallets problem wallet_damaged",
    "wallets warning wrong_password",
    "wallets problem wallet_not_found",
    "ledger problem database_damaged",
    expect.stringMatching(/^servers problem/),
  ]);
  expect(findings.slice(0, 3).map(({ fix }) => fix)).toEqual([
    `Run: chmod -R go-rwx ${at("wallets")}`,
    `Nothing uses it. Run: rm -r ${stray}`,
    expect.stringContaining("limits.memory"),
  ]);
});

test("an altered row, a lost node key and a swapped address are found without a password", async () => {
  const user = readyHome();
  const ledger = connect(join(user.home, "networks/local/ledger.sqlite"), { timeout: 0 });
  ledger.exec("UPDATE accounts SET balance = balance + 1");
  ledger.close();
  const wallet = (name: string) => JSON.parse(readFileSync(join(user.home, `wallets/${name}.json`), "utf8"));
  user.write("home/wallets/author.json", { ...wallet("author"), address: wallet("caller").address });
  expect(await amiss(user)).toMatchObject([{ code: "wallet_damaged" }, { check: "ledger", status: "problem" }]);
  rmSync(join(user.home, "networks/local/node-key.json"));
  expect(brief(await amiss(user))).toContain("ledger problem node_key_damaged");
});

test("an open call is a warning until its deadline, then a problem that its fix ends", async () => {
  const user = readyHome();
  const ctx = contextFor(user);
  const { descriptor } = await findCapability(ctx, "word-count");
  const { recordId } = await openCall(ctx, {
    descriptor,
    interaction: "PLUGIN_EXECUTION",
    input: {},
    timeoutMs: 600_000,
  });
  expect(brief(await amiss(user))).toEqual(["records warning record_pending"]);
  expect(await amiss(user, { now: () => Date.now() + 3_600_000 })).toMatchObject([
    { status: "problem", code: "record_overdue", fix: `Close and refund it with: knirv audit close ${recordId}` },
  ]);
  await closeRecord(ctx, recordId);
  expect(brief(await amiss(user, { now: () => Date.now() - 3_600_000 }))).toEqual(["ledger warning clock_behind"]);
});
