import { mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { availableParallelism } from "node:os";
import { join } from "node:path";
import { expect, test } from "vitest";
import { runOnThread } from "../../src/ledger/checks/threads.js";
import { KEY_FILE, LEDGER_FILE, openLocalLedger } from "../../src/ledger/local.js";
import { migrate, MIGRATIONS } from "../../src/ledger/store/migrations.js";
import { openSqlite } from "../../src/ledger/store/sqlite.js";
import { TABLES } from "../../src/ledger/store/schema.js";
import { alice, bob, callIntent, fixedWorld, openChain, toolIntent } from "../support/chain.js";
import { scratchFolder } from "../support/home.js";

async function busyChain() {
  const chain = await openChain();
  await chain.send(alice, toolIntent(alice));
  await chain.complete(bob, (await chain.send(bob, callIntent())).txHash);
  return chain;
}

function altered(value, type) {
  if (type === "INTEGER") return value + 1000;
  if (value instanceof Uint8Array) return value.with(value.length - 1, value.at(-1) ^ 1);
  return `${value ?? ""}x`;
}

test("a change to any column of any table is found", async () => {
  const { ledger, sqlite, dump } = await busyChain();
  const rows = dump();
  for (const [index, { name, key, columns }] of TABLES.entries()) {
    const row = rows[index].at(-1);
    const update = (column, from, to) =>
      sqlite
        .prepare(`UPDATE ${name} SET ${column} = ? WHERE ${key.map((part) => `${part} = ?`).join(" AND ")}`)
        .run(to[column], ...key.map((part) => from[part]));
    for (const column of row ? Object.keys(columns) : []) {
      const { type } = sqlite.prepare("SELECT type FROM pragma_table_info(?) WHERE name = ?").get(name, column);
      const changed = { ...row, [column]: altered(row[column], type) };
      update(column, row, changed);
      await expect(ledger.verify(), `${name}.${column}`).rejects.toMatchObject({ kind: "unverified" });
      update(column, changed, row);
    }
  }
  expect(await ledger.verify()).toMatchObject({ height: 5, entries: 6 });
});

test.for([
  [
    `UPDATE accounts SET balance = 1 WHERE address = '${bob.address}'`,
    `accounts row ${bob.address}: its balance is 1, but the log gives 8999000`,
  ],
  ["INSERT INTO accounts VALUES ('knirv1a', 5, 0)", "accounts row knirv1a: nothing in the log produces it"],
  ["DELETE FROM versions", "versions row echo.tool 1.0.0: it is missing"],
  ["DELETE FROM blocks WHERE height = 2", "block 2: it is missing"],
  ["DELETE FROM blocks WHERE height = 5", "entries row 5: nothing in the log produces it"],
  ["DELETE FROM entries WHERE idx = 3", "block 3: it has no entries"],
  [
    "UPDATE entries SET raw = (SELECT raw FROM entries WHERE idx = 2) WHERE idx = 1",
    "entry 1: the transaction has sequence 1, but its sender's next is 0",
  ],
  [
    "UPDATE entries SET time = time + 1 WHERE idx = 5; UPDATE blocks SET time = time + 1 WHERE height = 5",
    "block 5: its entries do not give the root that its checkpoint signs",
  ],
])("the first thing that differs is named: %s", async ([statement, finding]) => {
  const { ledger, sqlite } = await busyChain();
  sqlite.exec(statement);
  await expect(ledger.verify()).rejects.toMatchObject({ message: `The ledger does not verify at ${finding}.` });
});

test("a chain that was rewritten under a new key fails against the old key", async () => {
  const [real, forged] = [await openChain("real"), await openChain("forged")];
  await expect(forged.ledger.verify({ verifierKey: real.ledger.genesis.verifierKey })).rejects.toMatchObject({
    details: { at: "entry 0" },
  });
});

test("a lost ledger or key is reported, and never replaced by a new chain", async () => {
  const [world, folder] = [fixedWorld(), join(scratchFolder(), "chain")];
  const ledger = await openLocalLedger(world, folder);
  rmSync(join(folder, KEY_FILE));
  await expect(ledger.faucet(alice.address, 1n)).rejects.toMatchObject({ code: "node_key_damaged" });
  await ledger.close();
  // A copy is cut short, because this process may still hold the original, whose write-ahead log would mend it.
  for (const size of [2000, 0]) {
    const copy = `${folder}-${size}`;
    mkdirSync(copy);
    writeFileSync(join(copy, LEDGER_FILE), readFileSync(join(folder, LEDGER_FILE)).subarray(0, size));
    await expect(openLocalLedger(world, copy)).rejects.toMatchObject({ code: "database_damaged" });
  }
});

test("a migration runs once and wholly, and a newer ledger is left alone", async () => {
  const { folder, sqlite, dump, ledger } = await busyChain();
  const [database, before] = [openSqlite(join(folder, LEDGER_FILE)), dump()];
  const addTable = (sql) => sql.run("CREATE TABLE added (n INTEGER)");
  await expect(migrate(database, [...MIGRATIONS, addTable, () => Promise.reject(new Error("cut"))])).rejects.toThrow(
    "cut",
  );
  await migrate(database, [...MIGRATIONS, addTable]);
  await migrate(database, [...MIGRATIONS, addTable]);
  await expect(migrate(database)).rejects.toMatchObject({ code: "ledger_too_new" });
  await database.close();
  expect([sqlite.prepare("SELECT version FROM schema_version").get().version, dump()]).toEqual([
    MIGRATIONS.length + 1,
    before,
  ]);
  await ledger.verify();
});

test("signatures that other threads check are held to the same rules, and keep their order", async () => {
  const { ledger, sqlite, sign, balance } = await openChain();
  const raws = Array.from(
    { length: 700 },
    (_, sequence) => sign(alice, { type: "transfer", to: bob.address, value: 1n }, sequence).raw,
  );
  const forged = altered(raws[600]);
  const submitted = [];
  for (const [place, raw] of raws.toSpliced(600, 0, forged).entries()) {
    submitted.push(
      ledger.submit(raw).then(
        ({ index }) => index,
        ({ code }) => code,
      ),
    );
    if (place % 50 === 0) await new Promise(setImmediate);
  }
  expect(await Promise.all(submitted)).toEqual(raws.map((_, place) => place + 3).toSpliced(600, 0, "bad_signature"));
  expect([await balance(bob), (await ledger.verify()).entries]).toEqual([10_000_700n, 703]);

  const { chainId, verifierKey } = ledger.genesis;
  const { checkpoint } = sqlite.prepare("SELECT checkpoint FROM blocks WHERE height = 0").get();
  const items = [raws[0], forged, checkpoint, checkpoint.replace("\n1\n", "\n2\n")];
  const expected = availableParallelism() > 1 ? [true, false, { size: 1 }, false] : [];
  expect(await runOnThread({ chainId, verifierKey, items })).toMatchObject(expected);
  sqlite.prepare("UPDATE entries SET raw = ? WHERE idx = 603").run(forged);
  await expect(ledger.verify()).rejects.toThrow("at entry 603: the transaction's signature is not valid");
});
