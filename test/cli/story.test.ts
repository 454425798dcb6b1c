import { existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { connect } from "../../src/platform/sqlite.js";
import { hashJson } from "../../src/protocol/hash.js";
import { emptyHome, readyHome } from "../support/home.js";
import { WORD_COUNT } from "../support/process.js";

test("in an empty home: create wallets, register, invoke, pay, and prove it on another machine", async () => {
  const user = emptyHome();
  const author = await user.json("wallet create author");
  const caller = await user.json("wallet create caller");
  expect(await user.json(["mcp", "register", WORD_COUNT, "--price", "0.5"])).toMatchObject({
    id: "word-count.resource",
    uri: "knirv://word-count.resource/",
    name: "word-count",
    version: "1.0.0",
    owner: author.address,
    price: "0.5",
  });

  const { output, recordId, price } = await user.json([
    "mcp",
    "invoke",
    "word-count",
    "text=to be or not",
    "--wallet",
    "caller",
  ]);
  expect([output, price]).toEqual([{ words: 4, characters: 12, lines: 1 }, "0.5"]);
  expect([await user.balance("author"), await user.balance("caller")]).toEqual(["1000.499", "999.499"]);
  const record = await user.json(`audit show ${recordId}`);
  expect(record).toMatchObject({
    initiator: caller.address,
    interactionType: "PLUGIN_EXECUTION",
    status: "success",
    gasFeeNRN: "0.5",
  });
  expect([record.inputHash, record.outputHash]).toEqual([hashJson({ text: "to be or not" }), hashJson(output)]);
  expect((await user.json("audit list")).map((each) => each.interactionType)).toEqual([
    "PLUGIN_EXECUTION",
    "CAPABILITY_REGISTRATION",
  ]);

  const { file } = await user.json(`audit receipt ${recordId} --out receipt.json`);
  const { verifierKey, height } = await user.json("node info");
  const stranger = emptyHome();
  const verify = ["audit", "verify", file, "--key", verifierKey];
  const data = ["--input", '{"text": "to be or not"}', "--output", `@${stranger.write("output.json", output)}`];
  expect(await stranger.json([...verify, ...data])).toMatchObject({
    valid: true,
    record,
    checked: { input: true, output: true },
  });
  expect(await stranger.error([...verify, "--input", '{"text": "to be"}'])).toMatchObject({
    exit: 5,
    code: "input_mismatch",
  });
  expect(existsSync(stranger.home)).toBe(false);

  expect(await user.json("node verify")).toMatchObject({ valid: true, height });
  const { transactions } = await user.json(`node block ${height - 1}`);
  expect(transactions).toEqual([await user.json(`node tx ${recordId}`)]);
  expect(transactions[0]).toMatchObject({ from: caller.address, to: author.address, value: "0.5", fee: "0.001" });
});

test("thirty processes at once on one wallet all succeed, with thirty records and exact balances", async () => {
  const user = readyHome();
  const calls = await Promise.all(
    Array.from({ length: 30 }, () => user.json("mcp invoke word-count text=same --wallet caller")),
  );
  const records = await user.json("audit list --type plugin-execution --status success");
  expect(records.map(({ id }) => id).toSorted()).toEqual(
    [...new Set(calls.map(({ recordId }) => recordId))].toSorted(),
  );
  expect([records.length, await user.balance("caller"), await user.balance("author")]).toEqual([
    30,
    "984.97",
    "1014.999",
  ]);
  expect((await user.json("node verify")).valid).toBe(true);
});

test("first runs that race make one chain", async () => {
  const user = emptyHome();
  const infos = await Promise.all([1, 2, 3, 4].map(() => user.json("node info")));
  expect(new Set(infos.map(({ verifierKey }) => verifierKey)).size).toBe(1);
  expect(readdirSync(join(user.home, "networks"))).toEqual(["local"]);
});

test("one changed byte in a package gives exit 5, and nothing is paid", async () => {
  const user = readyHome();
  const path = join(user.home, "packages", (await user.json("mcp info word-count")).contentHash.replace(":", "-"));
  const bytes = readFileSync(path);
  writeFileSync(path, bytes.with(4, bytes[4] ^ 1));
  expect(await user.error("mcp invoke word-count text=a --wallet caller")).toMatchObject({
    exit: 5,
    code: "package_altered",
  });
  expect(await user.balance("caller")).toBe("1000");
});

test("one changed byte in a stored entry gives exit 5", async () => {
  const user = readyHome();
  const sqlite = connect(join(user.home, "networks/local/ledger.sqlite"), { timeout: 1000 });
  const { raw, hash } = sqlite.prepare("SELECT raw, hash FROM entries WHERE idx = 3").get();
  sqlite.prepare("UPDATE entries SET raw = ? WHERE idx = 3").run(raw.with(200, raw[200] ^ 1));
  sqlite.close();
  expect(await user.error("node verify")).toMatchObject({ exit: 5, at: "entry 3" });
  expect([(await user.error(`audit receipt ${hash}`)).exit, (await user.error(`node tx ${hash}`)).exit]).toEqual([
    5, 5,
  ]);
});
