import { expect, test } from "vitest";
import { readyHome } from "../support/home.js";

test("transfers and the faucet move exact amounts, and the history adds up to the balance", async () => {
  const user = readyHome();
  const { txHash, to } = await user.json("nrn transfer caller 0.000001");
  expect(await user.json("nrn faucet 2.5")).toMatchObject({ amount: "2.5", balance: "1002.497999" });
  expect((await user.run(`economics balance ${to}`)).stdout).toBe("1000.000001\n");
  const history = await user.json("nrn history");
  expect(history.map(({ type, amount }) => `${type} ${amount}`)).toEqual([
    "faucet 2.5",
    "transfer -0.000001",
    "fee -0.001",
    "fee -0.001",
    "faucet 1000",
  ]);
  expect(history[1]).toMatchObject({ txHash, counterparty: to, balance: "999.997999" });
});

test("a bad amount, an overdraft and a mistyped address are refused with nothing changed", async () => {
  const user = readyHome();
  const [before, { address }] = [await user.json("node info"), await user.json("wallet show caller")];
  for (const amount of ["-1", "1e3", "0.0000001", "1,000", "0"]) {
    expect(await user.error(`nrn transfer caller ${amount}`)).toMatchObject({ exit: 2, code: "bad_amount" });
  }
  expect(await user.error("nrn transfer caller 1000")).toMatchObject({ exit: 4, code: "insufficient_funds" });
  const typo = address.slice(0, -1) + (address.endsWith("q") ? "p" : "q");
  expect(await user.error(`nrn transfer ${typo} 1`)).toMatchObject({ exit: 2, code: "bad_address" });
  expect(await user.error("nrn transfer calller 1")).toMatchObject({
    exit: 3,
    hint: expect.stringContaining('Did you mean "caller"?'),
  });
  expect(await user.json("node info")).toEqual(before);
});
