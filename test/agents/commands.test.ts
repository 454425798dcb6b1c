import { readdirSync, readFileSync, rmSync, statSync, symlinkSync } from "node:fs";
import { expect, test } from "vitest";
import { exportCertificate, verifyCertificate } from "../../src/sdk/agents/exchange.js";
import { issueCertificate, revokeCertificate } from "../../src/sdk/agents/issue.js";
import { listAgents } from "../../src/sdk/agents/list.js";
import { importCertificate, requestPairing } from "../../src/sdk/agents/pairing.js";
import { listRoles, setRole } from "../../src/sdk/agents/roles.js";
import { transfer } from "../../src/sdk/nrn/transfer.js";
import { createWallet } from "../../src/sdk/wallet/create.js";
import { contextFor } from "../support/context.js";
import { readyHome } from "../support/home.js";

const GRANT = { agent: "bot", allow: ["*"], budget: "5" };

test("an agent calls without a password, within its budget, until it is revoked", async () => {
  const user = readyHome();
  const { address, keyFile } = await user.json(
    "udc issue bot --allow x word-* --budget 0.6 --expires 1h --wallet caller",
  );
  expect(statSync(keyFile).mode & 0o777).toBe(0o600);
  const [call, noPassword] = ["mcp invoke word-count text=a --as bot", { env: { KNIRV_PASSWORD: undefined } }];
  const { recordId } = await user.json(call, noPassword);
  expect(await user.error(call, noPassword)).toMatchObject({ exit: 4, code: "budget_exceeded", remaining: "0.099" });
  const shown = await user.json("udc show bot");
  expect(shown).toMatchObject({
    spent: "0.501",
    calls: 1,
    recentCalls: [{ id: recordId, initiator: address, issuer: shown.issuer }],
  });
  expect(await user.balance("caller")).toBe("999.498");
  expect((await user.json("udc revoke bot")).status).toBe("revoked");
  expect(await user.error(call, noPassword)).toMatchObject({ exit: 4, code: "certificate_revoked" });
});

test("issuing again keeps the key, but not after a revocation", async () => {
  const ctx = contextFor(readyHome());
  const [first, second] = [await issueCertificate(ctx, GRANT), await issueCertificate(ctx, { ...GRANT, budget: "9" })];
  expect(second.address).toBe(first.address);
  await expect(verifyCertificate(ctx, first.certificate)).rejects.toMatchObject({
    message: "The certificate does not verify: it is replaced.",
  });
  await revokeCertificate(ctx, "bot");
  expect((await issueCertificate(ctx, GRANT)).address).not.toBe(first.address);
  expect((await verifyCertificate(ctx, "bot")).status).toBe("active");
  expect((await listAgents(ctx)).map(({ status }) => status)).toEqual(["active", "revoked"]);
});

test("roles add up, and flags override them", async () => {
  const ctx = contextFor(readyHome());
  await setRole(ctx, { name: "reader", allow: ["word-*"], budget: "1", rate: "10/min" });
  await setRole(ctx, { name: "payer", permissions: ["nrn_transfer:limit:100"] });
  expect(listRoles(ctx).map(({ name }) => name)).toEqual(["reader", "payer"]);
  expect(await issueCertificate(ctx, { agent: "bot", roles: ["reader", "payer"], budget: "2" })).toMatchObject({
    allow: ["word-*"],
    permissions: ["nrn_transfer:limit:100"],
    budget: "2",
    rate: { calls: 10, seconds: 60 },
  });
});

test("bad terms and names are refused, and leave no key behind", async () => {
  const user = readyHome();
  const ctx = contextFor(user);
  for (const [change, code] of [
    [{ budget: undefined }, "missing_option"],
    [{ allow: [] }, "missing_option"],
    [{ budget: "1,000" }, "bad_amount"],
    [{ rate: "fast" }, "bad_rate"],
    [{ rate: "0/m" }, "bad_rate"],
    [{ expires: "soon" }, "bad_duration"],
    [{ permissions: ["nrn_transfer:100"] }, "bad_permission"],
    [{ roles: ["nobody"] }, "role_not_found"],
    [{ agent: "../bot" }, "bad_agent_name"],
    [{ agent: "Caller" }, "name_taken"],
  ]) {
    await expect(issueCertificate(ctx, { ...GRANT, ...change })).rejects.toMatchObject({ code });
  }
  expect(readdirSync(user.home)).not.toContain("agents");
  await issueCertificate(ctx, GRANT);
  await expect(createWallet(ctx, "bot")).rejects.toMatchObject({ code: "name_taken" });
  await expect(issueCertificate({ ...ctx, choices: { wallet: "caller" } }, GRANT)).rejects.toMatchObject({
    code: "name_taken",
  });
});

test("an agent in another home is paired by URI or file, and no private key moves", async () => {
  const [owner, machine] = [readyHome(), readyHome()];
  for (const folder of ["wallets", "networks"]) rmSync(`${machine.home}/${folder}`, { recursive: true });
  symlinkSync(`${owner.home}/networks`, `${machine.home}/networks`);
  const [issuer, agent] = [
    contextFor(owner),
    contextFor(machine, { choices: { agent: "ci" }, givenPassword: async () => undefined }),
  ];

  const request = await requestPairing(agent, "ci");
  const grant = { agent: "ci", permissions: ["nrn_transfer:limit:1"], budget: "5" };
  const issued = await issueCertificate(issuer, { ...grant, for: request.uri });
  expect([issued.address, issued.keyFile]).toEqual([request.address, undefined]);
  const payment = { to: issued.issuer, amount: "1" };
  await expect(transfer(agent, payment)).rejects.toMatchObject({ code: "not_delegated" });

  const { uri, document } = await exportCertificate(issuer, "ci");
  for (const given of [uri, machine.write("ci.json", document)])
    expect((await importCertificate(agent, given)).status).toBe("active");
  await expect(importCertificate(issuer, uri)).rejects.toMatchObject({ code: "wrong_agent" });
  expect((await transfer(agent, payment)).from).toBe(issued.issuer);

  await issueCertificate(issuer, grant);
  expect((await transfer(agent, payment)).amount).toBe("1");
});

test("the frozen certificate verifies offline until it expires, and not when altered", async () => {
  const user = readyHome();
  const text = readFileSync(new URL("../vectors/udc-v1.json", import.meta.url), "utf8");
  const verify = (content, time = "2026-01-01") =>
    verifyCertificate(contextFor(user, { now: () => Date.parse(time) }), user.write("c.json", content), {
      offline: true,
    });
  expect(await verify(text)).toMatchObject({
    agent: "bot",
    allow: ["word-*"],
    budget: "5",
    maxPerCall: "1",
    rate: { calls: 10, seconds: 60 },
  });
  const raw = Buffer.from(JSON.parse(text).transaction, "base64");
  const richer = Buffer.from(raw.toString("latin1").replace("5000000", "9000000"), "latin1").toString("base64");
  for (const attempt of [
    () => verify(text, "2030-01-01"),
    () => verify({ ...JSON.parse(text), transaction: richer }),
    () => verify(text.slice(0, -9)),
  ]) {
    await expect(attempt()).rejects.toMatchObject({ kind: "unverified" });
  }
});
