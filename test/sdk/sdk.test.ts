import { readFileSync } from "node:fs";
import { expect, onTestFinished, test } from "vitest";
import * as sdk from "../../dist/sdk.js";
import { readyHome } from "../support/home.js";
import { refusal } from "../support/market.js";
import { ROOT } from "../support/process.js";

function open(user = readyHome(), options = {}) {
  const knirv = new sdk.Knirv({ env: user.env, cwd: user.folder, ...options });
  onTestFinished(() => knirv.close());
  return knirv;
}

test("the package exports two values, and its operations are those of the manual", () => {
  expect(Object.keys(sdk)).toEqual(["Knirv", "KnirvError"]);
  const rows = readFileSync(`${ROOT}docs/sdk.md`, "utf8").matchAll(/^\| `knirv\.(\w+)` +\| (.*)\|$/gm);
  const documented = [...rows].map(([, noun, cell]) => [noun, [...cell.matchAll(/`(\w+)\(/g)].map(([, name]) => name)]);
  expect(Object.entries(open()).map(([noun, group]) => [noun, Object.keys(group)])).toEqual(documented);
});

test("nothing that the SDK can load, even lazily, has Ink or React in it", () => {
  const reach = (entry: string) => {
    const files = new Set([entry]);
    for (const file of files)
      for (const [, name] of readFileSync(`${ROOT}dist/${file}`, "utf8").matchAll(
        /(?:from|import\(?)"\.\/([\w.-]+-[A-Z0-9]{8}\.js)"/g,
      ))
        files.add(name);
    return [...files].filter((file) =>
      /react\.transitional\.element|ink-box/.test(readFileSync(`${ROOT}dist/${file}`, "utf8")),
    );
  };
  expect(reach("main.js")).not.toEqual([]);
  expect(reach("sdk.js")).toEqual([]);
});

test("it shares a home with the command line, and gives the same data", async () => {
  const user = readyHome();
  const knirv = open(user);
  const { output, recordId } = await knirv
    .with({ wallet: "caller" })
    .mcp.invoke({ capability: "word-count", input: { text: "a b" } });
  expect(output).toMatchObject({ words: 2 });
  expect(await knirv.audit.show(recordId)).toEqual(await user.json(["audit", "show", recordId]));
  expect((await knirv.nrn.balance()).balance).toBe("1000.499");
});

test("every failure is a rejection with a KnirvError", async () => {
  const knirv = open(undefined, { password: "wrong" });
  const failures = [
    knirv.nrn.transfer({ to: "caller", amount: "1" }),
    knirv.wallet.show("nobody"),
    knirv.validate.verify({ file: "missing.json" }),
  ];
  const errors = await Promise.all(failures.map(refusal));
  expect(errors.map((error) => error instanceof sdk.KnirvError && error.code)).toEqual([
    "wrong_password",
    "wallet_not_found",
    "file_not_found",
  ]);
});

test("closing refunds a running call, ends a stream, and refuses more", async () => {
  const user = readyHome();
  const knirv = open(user);
  await knirv.mcp.register({ source: user.plugin("spin", "export default () => { for (;;); };"), price: "5" });
  const call = refusal(knirv.with({ wallet: "caller" }).mcp.invoke({ capability: "spin", input: {} }));
  const stream = knirv.validate.watch().next();
  await expect.poll(async () => (await knirv.audit.list({ limit: 1 }))[0].status, { timeout: 30_000 }).toBe("pending");
  await knirv.close();
  expect([(await call).kind, (await stream).done, (await refusal(knirv.node.info())).code]).toEqual([
    "interrupted",
    true,
    "closed",
  ]);
  expect((await open(user).nrn.balance("caller")).balance).toBe("999.999");
});
