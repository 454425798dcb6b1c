import { mkdirSync } from "node:fs";
import { expect, test } from "vitest";
import { codeOf } from "../../src/platform/errors.js";
import { getSetting } from "../../src/platform/settings.js";
import { parseAmount } from "../../src/protocol/amount.js";
import { hashJson } from "../../src/protocol/hash.js";
import { issueCertificate } from "../../src/sdk/agents/issue.js";
import { listAgents } from "../../src/sdk/agents/list.js";
import { getRecord, listRecords } from "../../src/sdk/audit/records.js";
import { invoke } from "../../src/sdk/calls/invoke.js";
import { listCapabilities } from "../../src/sdk/capabilities/list.js";
import { getBalance } from "../../src/sdk/nrn/balance.js";
import { currentWallet, useWallet } from "../../src/sdk/wallet/choose.js";
import { openWallet } from "../../src/sdk/wallet/unlock.js";
import { readWallet, walletNames } from "../../src/wallet/store.js";
import { contextFor } from "../support/context.js";
import { emptyHome, type Home, readyHome } from "../support/home.js";
import { expectSound, refundOpenCalls, visit } from "./inspect.js";
import { killRepeatedly, TIME_LIMIT } from "./killer.js";

/** A round whose own check is followed by the one that all share. */
function round(user: Home, line: string[], check: (ctx, answer) => unknown, overrides = {}) {
  const inspect = (answer) => async (ctx) => (await check(ctx, answer), expectSound(ctx));
  return { user, line, check: (answer) => visit(user, inspect(answer), overrides) };
}

test(
  "invoke: an answered call is paid and recorded, and any other is absent, whole or refundable",
  TIME_LIMIT,
  async () => {
    const user = readyHome();
    const terms = { agent: "bot", allow: ["*"], budget: "900", expires: "1d" };
    await visit(user, (ctx) => issueCertificate(ctx, terms), { choices: { wallet: "caller" } });
    let refunded = 0;
    const line = ["mcp", "invoke", "word-count", "text=to be", "--as", "bot"];
    async function check(ctx, answer) {
      if (answer)
        expect(await getRecord(ctx, answer.recordId)).toMatchObject({
          status: "success",
          outputHash: hashJson(answer.output),
        });
      refunded += await refundOpenCalls(ctx);
      const paid = await listRecords(ctx, { type: "PLUGIN_EXECUTION", status: "success", limit: 100_000 });
      expect(parseAmount((await getBalance(ctx, "author")).balance)).toBe(
        999_999_000n + 500_000n * BigInt(paid.length),
      );
    }
    await killRepeatedly("invoke", () => round(user, line, check, { choices: { agent: "bot" } }));
    console.log(`invoke: ${refunded} calls were left open, and refunded`);
  },
);

test("register: a capability on the ledger always has its package", TIME_LIMIT, async () => {
  const user = readyHome();
  await killRepeatedly("register", (count) => {
    const name = `plugin-${count}`;
    return round(user, ["mcp", "register", user.plugin(name, `export default () => ${count}`)], async (ctx, answer) => {
      const isListed = (await listCapabilities(ctx, { limit: 100_000 })).some((listed) => listed.name === name);
      expect(isListed || answer === undefined).toBe(true);
      if (isListed) expect((await invoke(ctx, { capability: name })).output).toBe(count);
    });
  });
});

function creating(user: Home, name: string) {
  return round(user, ["wallet", "create", name], async (ctx, answer) => {
    if (answer) expect(await getBalance(ctx, name)).toMatchObject({ address: answer.address, balance: "1000" });
  });
}

test("wallet create: a wallet is whole or absent", TIME_LIMIT, async () => {
  const user = readyHome();
  await killRepeatedly("wallet create", (count) => creating(user, `wallet-${count}`));
});

test("a first run: the ledger is whole or absent", TIME_LIMIT, async () => {
  await killRepeatedly("first run", () => {
    const user = emptyHome();
    // They must exist to be watched.
    for (const name of ["wallets", "networks"]) mkdirSync(`${user.home}/${name}`, { recursive: true, mode: 0o700 });
    return creating(user, "first");
  });
});

test(
  "wallet change-password: the new password opens it, or if it was not answered, the old one may",
  TIME_LIMIT,
  async () => {
    const user = readyHome();
    const opens = (password: string) => {
      const ctx = contextFor(user, { givenPassword: async () => password });
      return openWallet(ctx, readWallet(ctx, "caller")).then(() => "opens", codeOf);
    };
    await killRepeatedly("wallet change-password", (count) => {
      const password = `a new password, number ${count}`;
      const line = ["wallet", "change-password", "caller", "--new-password-file", user.write("new.txt", password)];
      async function check(answer) {
        if ((await opens(password)) === "opens") user.env.KNIRV_PASSWORD = password;
        else expect([answer, await opens(user.env.KNIRV_PASSWORD)]).toEqual([undefined, "opens"]);
      }
      return { user, line, check };
    });
  },
);

test("wallet rename: the key is under one name or both, and stays the default", TIME_LIMIT, async () => {
  const user = readyHome();
  const own = contextFor(user);
  const { address } = await useWallet(own, "caller");
  await killRepeatedly("wallet rename", (count) => {
    const [from, to] = [currentWallet(own).name, `name-${count}`];
    return round(user, ["wallet", "rename", from, to], (ctx, answer) => {
      expect(currentWallet(ctx).file.address).toBe(address);
      if (answer) expect([currentWallet(ctx).name, walletNames(ctx).includes(from)]).toEqual([to, false]);
    });
  });
});

test("config set: the file has the old value or the new, and keeps the rest", TIME_LIMIT, async () => {
  const user = readyHome();
  user.write("home/settings.json", '{\n  // Mine.\n  "limits": { "memory": 64 }\n}\n');
  let held = 30;
  await killRepeatedly("config set", (count) =>
    round(user, ["config", "set", "limits.timeout", String(100 + count)], (ctx, answer) => {
      const allowed = answer ? [100 + count] : [held, 100 + count];
      held = getSetting(ctx, "limits.timeout");
      expect([allowed.includes(held), getSetting(ctx, "limits.memory")]).toEqual([true, 64]);
    }),
  );
});

test("udc issue: an agent whose certificate is in force has its key", TIME_LIMIT, async () => {
  const user = readyHome();
  await killRepeatedly("udc issue", (count) => {
    const agent = `agent-${count}`;
    const line = ["udc", "issue", agent, "--allow", "*", "--budget", "1", "--expires", "1h"];
    return round(user, line, async (ctx, answer) => {
      const isIssued = (await listAgents(ctx)).some((listed) => listed.agent === agent);
      expect(isIssued || answer === undefined).toBe(true);
      if (!isIssued) return;
      const call = { capability: "word-count", input: { text: "a b" } };
      expect((await invoke({ ...ctx, choices: { agent } }, call)).output).toMatchObject({ words: 2 });
    });
  });
});
