import { randomBytes } from "node:crypto";
import { expect, onTestFinished, test } from "vitest";
import { accountQuery } from "../../src/ledger/queries/accounts.js";
import { signIntent } from "../../src/ledger/send.js";
import { toBase64 } from "../../src/protocol/bytes.js";
import { createSigner } from "../../src/protocol/signature.js";
import { TRANSFER } from "../../src/protocol/transfer.js";
import { getRecord, listRecords } from "../../src/sdk/audit/records.js";
import { ledgerOf } from "../../src/sdk/ledger.js";
import { getTransaction } from "../../src/sdk/node/lookup.js";
import { readyHome } from "../support/home.js";
import { startListening } from "../support/node-process.js";
import { expectSound, refundOpenCalls, visit } from "./inspect.js";
import { KILLS_EACH, killSoon, report, TIME_LIMIT, watchWrites } from "./killer.js";
import { dice } from "./plan.js";

const SENDERS = 6;
const MOST_EACH = 100;

/** Posts transactions one after another until the node is gone, and returns those that it acknowledged. */
async function postUntilDead(url: string, sign: (count: number) => Uint8Array) {
  const acknowledged: { txHash: string; index: number; height: number }[] = [];
  while (acknowledged.length < MOST_EACH) {
    const body = JSON.stringify({ raw: toBase64(sign(acknowledged.length)) });
    const answer = await fetch(`${url}/v1/transactions`, {
      method: "POST",
      body,
      headers: { "content-type": "application/json" },
    })
      .then((response) => response.json())
      .catch(() => undefined);
    if (answer === undefined) break;
    expect(answer).toHaveProperty("txHash");
    acknowledged.push(answer);
  }
  return acknowledged;
}

test("the node: every acknowledged transfer keeps its place in the log", TIME_LIMIT, async () => {
  const [user, roll] = [readyHome(), dice("node")];
  const signers = Array.from({ length: SENDERS }, () => createSigner(randomBytes(32)));
  await visit(user, async (ctx) => {
    for (const { address } of signers) await (await ledgerOf(ctx)).faucet(address, 1_000_000_000n);
  });
  let total = 0;
  for (let kills = 0; kills < KILLS_EACH; kills++) {
    const senders = await visit(user, async (ctx) => {
      const ledger = await ledgerOf(ctx);
      const intent = { type: TRANSFER, to: ledger.genesis.operator, value: 1n };
      return Promise.all(
        signers.map(async (signer) => {
          const { sequence } = await ledger.read(accountQuery, { address: signer.address });
          return (count: number) => signIntent(ledger.genesis, { ...ctx, signer }, intent, sequence + count).raw;
        }),
      );
    });
    const node = await startListening(user, "node start");
    let writesLeft = 3 + roll(30);
    const stop = watchWrites(user, () => --writesLeft === 0 && killSoon(node.child, roll));
    const acknowledged = (await Promise.all(senders.map((sign) => postUntilDead(node.url, sign))).finally(stop)).flat();
    expect([node.child.killed, (await node.done).code]).toEqual([true, null]);
    await visit(user, async (ctx) => {
      for (const accepted of acknowledged) expect(await getTransaction(ctx, accepted.txHash)).toMatchObject(accepted);
      await expectSound(ctx);
    });
    total += acknowledged.length;
  }
  report("node", `${total} acknowledged transfers`);
});

test("the daemon: an answered call is on the record, and none is run or paid twice", TIME_LIMIT, async () => {
  const [user, roll] = [readyHome(), dice("daemon")];
  await user.json("udc issue bot --allow * --budget 900 --wallet caller");
  onTestFinished(async () => void (await user.run("daemon stop")));
  const call = (text: string) => user.run(`mcp invoke word-count text=${text} --as bot --json`);
  let [answered, refunded] = [0, 0];
  for (let kills = 0; kills < KILLS_EACH; kills++) {
    const { pid } = await user.json("daemon start");
    let writes = 0;
    let stop = watchWrites(user, () => writes++);
    const answers = [await call(`warm-${kills}`).finally(stop)];
    let writesLeft = 1 + roll(writes);
    const daemon = { kill: () => process.kill(pid, "SIGKILL") };
    stop = watchWrites(user, () => --writesLeft === 0 && killSoon(daemon, roll));
    // A command that starts after the kill runs by itself.
    for (let pair = 0; writesLeft > 0; pair++) {
      expect(pair, "the daemon's writes were not seen").toBeLessThan(20);
      answers.push(...(await Promise.all(["a", "b"].map((side) => call(`${side}-${kills}-${pair}`)))));
    }
    stop();
    await visit(
      user,
      async (ctx) => {
        for (const { recordId, error } of answers.map(({ stdout }) => JSON.parse(stdout))) {
          if (error) expect(error.code).toBe("daemon_lost");
          else expect((await getRecord(ctx, recordId)).status).toBe("success");
          answered += Number(!error);
        }
        refunded += await refundOpenCalls(ctx);
        const inputs = (await listRecords(ctx, { type: "PLUGIN_EXECUTION", limit: 100_000 })).map(
          (one) => one.inputHash,
        );
        expect(new Set(inputs).size).toBe(inputs.length);
        await expectSound(ctx);
      },
      { choices: { agent: "bot" } },
    );
  }
  report("daemon", `${answered} answered calls, ${refunded} left open and refunded`);
});
