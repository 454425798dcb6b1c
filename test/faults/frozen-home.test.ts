// What this test expects never changes: see "The frozen home" in docs/testing.md.
import { chmodSync, cpSync, readdirSync, statSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { diagnose } from "../../src/sdk/doctor/doctor.js";
import { listRoles } from "../../src/sdk/agents/roles.js";
import { invoke } from "../../src/sdk/calls/invoke.js";
import { getConfig } from "../../src/sdk/config/settings.js";
import { listGatewayTokens } from "../../src/sdk/gateway/tokens.js";
import { listProblems } from "../../src/sdk/graph/problems.js";
import { readProfile } from "../../src/sdk/network/profile-file.js";
import { verifyNode } from "../../src/sdk/node/info.js";
import { getBalance } from "../../src/sdk/nrn/balance.js";
import { transfer } from "../../src/sdk/nrn/transfer.js";
import { contextFor } from "../support/context.js";
import { emptyHome } from "../support/home.js";
import { TEST_SERVER } from "../support/mcp.js";
import { ROOT } from "../support/process.js";

const KEY = "knirv-local-a370080f18ed+73906c20+Ad6G8DVR4QEn41vkBpB6A3jIqsYk04IJnTqwQr2FcO92";
const RECORD = "0x1d1f3ae99e9486bc07c3a438ff26f65318128d1e122ccbef6225e978de0d0ea2";
const AUTHOR = "knirv1a9exceye5083hljac9k2s4hy3yswpgftaa5czx";
const CALLER = "knirv1hev5yv6jt2rszc9fhup45waa78xjkaaaz8ezd6";

/** A copy of the frozen home, with the private modes that git does not keep. */
function thaw() {
  const user = emptyHome();
  cpSync(`${ROOT}test/fixtures/home-v1`, user.folder, { recursive: true });
  for (const name of ["", ...readdirSync(user.home, { recursive: true, encoding: "utf8" })]) {
    const path = join(user.home, name);
    chmodSync(path, statSync(path).isDirectory() ? 0o700 : 0o600);
  }
  Object.assign(user.env, { SAMPLE_SERVER: TEST_SERVER });
  return user;
}

test("its ledger replays, and its wallets, settings and server work", async () => {
  const ctx = contextFor(thaw());
  expect(await verifyNode(ctx, { key: KEY })).toMatchObject({
    entries: 14,
    root: "RXq4fLrgqOqQQjOGX1C/me03It92BFaG4B3HMTuspqw=",
  });
  expect(await getBalance(ctx)).toEqual({ address: CALLER, balance: "991.495" });
  expect(await listProblems(ctx, { status: "all" })).toMatchObject([{ errorType: "parse_error", bounty: "5" }]);
  expect(getConfig(ctx, "limits.timeout").value).toBe(45);
  expect(readProfile(ctx, "team").urls).toEqual(["https://node.example:8545"]);
  expect(listRoles(ctx)).toMatchObject([{ name: "counter", allow: ["word-*"], budget: "10" }]);
  expect(listGatewayTokens(ctx)).toMatchObject([{ agent: "bot" }]);
  const { findings } = await diagnose(ctx);
  expect(findings.filter(({ status }) => status === "problem")).toEqual([]);
  expect(findings.map(({ message }) => message)).toEqual(
    expect.arrayContaining([
      "Wallet author opens.",
      "Wallet caller opens.",
      expect.stringMatching(/^Server sample answers/),
    ]),
  );
});

test("its capabilities can be called and paid for, and the log goes on from where it ended", async () => {
  const user = thaw();
  const ctx = contextFor(user);
  const call = async (capability: string, input = {}, as = ctx) => (await invoke(as, { capability, input })).output;
  expect(await call("word-count", { text: "a b c" }, { ...ctx, choices: { agent: "bot" } })).toMatchObject({
    words: 3,
  });
  expect(await call("notes")).toMatchObject({ entities: [{ name: "Ada", observations: ["wrote the first program"] }] });
  expect(JSON.stringify(await call("summarise", { text: "a long tale" }))).toContain("a long tale");
  expect(await call("cities")).toMatchObject({ size: 49 });
  await transfer(ctx, { to: AUTHOR, amount: "1" });
  expect(await getBalance(ctx, "author")).toEqual({ address: AUTHOR, balance: "1006.246" });
  expect(await verifyNode(ctx, { key: KEY })).toMatchObject({ entries: 23 });
});

test("its receipt, certificate and tokens are read, and it can prove an old call again", async () => {
  const user = thaw();
  await user.json(`audit receipt ${RECORD} --out again.json`);
  for (const file of ["receipt.json", "again.json"]) {
    const line = ["audit", "verify", file, "--key", KEY, "--input", '{"text":"to be or not"}'];
    expect(await user.json(line)).toMatchObject({ valid: true, record: { id: RECORD, status: "success" } });
  }
  expect(await user.json("udc verify bot.udc.json")).toMatchObject({ agent: "bot", issuer: CALLER, spent: "0.501" });
  expect(await user.json("node token list")).toMatchObject([{ name: "ci", scopes: ["read"] }]);
});
