// One suite for both engines, and then what only PostgreSQL does. They share a file so that they share a cluster.
import { existsSync } from "node:fs";
import { join } from "node:path";
import * as v from "valibot";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { createChain } from "../../src/ledger/create-chain.js";
import { openEmbedded } from "../../src/ledger/embedded.js";
import { keysInDatabase } from "../../src/ledger/key-store.js";
import { accountQuery } from "../../src/ledger/queries/accounts.js";
import { QUERIES } from "../../src/ledger/queries/index.js";
import { blocksQuery, entriesQuery } from "../../src/ledger/queries/log.js";
import { openReplica } from "../../src/ledger/replica.js";
import { send, signIntent } from "../../src/ledger/send.js";
import { openPostgres } from "../../src/ledger/store/postgres.js";
import { openSqlite } from "../../src/ledger/store/sqlite.js";
import { NRN } from "../../src/protocol/amount.js";
import { toBase64 } from "../../src/protocol/bytes.js";
import { CERTIFICATE_FORMAT, ISSUE } from "../../src/protocol/certificate.js";
import { hashContent, sha256 } from "../../src/protocol/hash.js";
import { encodePayload } from "../../src/protocol/payload.js";
import { createSigner } from "../../src/protocol/signature.js";
import { invoke } from "../../src/sdk/calls/invoke.js";
import { subscribeEvents } from "../../src/sdk/events/subscribe.js";
import { ledgerOf } from "../../src/sdk/ledger.js";
import { backUpNode } from "../../src/sdk/node/backup.js";
import { getNodeInfo, verifyNode } from "../../src/sdk/node/info.js";
import { packagesIn } from "../../src/sdk/node/packages.js";
import { migrateNode, restoreNode } from "../../src/sdk/node/restore.js";
import { openServed } from "../../src/sdk/node/served.js";
import { withServiceTables } from "../../src/sdk/node/service-database.js";
import { databaseShelf } from "../../src/sdk/node/shelves.js";
import { tokensIn } from "../../src/sdk/node/tokens.js";
import { claimIntent, judge, modelIntent, openGraph, proofIntent, skillCallIntent } from "../graph/ledger.js";
import { alice, bob, callIntent, carol, fixedWorld, toolIntent } from "../support/chain.js";
import { contextFor } from "../support/context.js";
import { emptyHome, readyHome, scratchFolder } from "../support/home.js";
import { startListening } from "../support/node-process.js";
import { runSql, usePostgres } from "../support/postgres.js";
import { serveHere } from "../support/served-chain.js";

const newDatabase = usePostgres();
const ENGINES = {
  SQLite: async () =>
    (
      (path) => () =>
        openSqlite(path)
    )(join(scratchFolder(), "store.sqlite")),
  PostgreSQL: async (t) =>
    (
      (url) => () =>
        openPostgres(url)
    )(await newDatabase(t)),
};

/** Every value of each field that one of `pool` fits, one optional field at a time. */
function paramsFor(schema, pool): object[] {
  if (schema.type === "union") return schema.options.flatMap((option) => paramsFor(option, pool));
  const fits = (field) => {
    const { type, options = [] } = field.wrapped ?? field;
    const values = type === "object" ? paramsFor(field.wrapped ?? field, pool) : [...options, ...pool];
    return values.filter((value) => v.is(field, value));
  };
  const fields = Object.entries(schema.entries);
  const base = Object.fromEntries(
    fields.filter(([, field]) => !v.is(field, undefined)).map(([name, field]) => [name, fits(field)[0]]),
  );
  return [base, ...fields.flatMap(([name, field]) => fits(field).map((value) => ({ ...base, [name]: value })))];
}

/** A chain with every kind of row, and names that a language's collation would sort otherwise. */
async function busyChain() {
  const chain = await openGraph();
  for (const id of ["echo.tool", "Zed.tool", "a-b.tool", "a_a.tool", "été.tool"])
    await chain.send(alice, toolIntent(alice, { id, name: id }));
  const { problem, task } = await chain.propose();
  await chain.send(judge, proofIntent(task));
  await chain.send(bob, claimIntent(problem, "solver"));
  await chain.complete(alice, await chain.send(alice, skillCallIntent()));
  await chain.send(alice, modelIntent("1.0.0"));
  const terms = {
    format: CERTIFICATE_FORMAT,
    agent: carol.address,
    name: "bot",
    allow: ["*"],
    permissions: [],
    budget: NRN,
  };
  await chain.send(alice, { type: ISSUE, payload: encodePayload({ ...terms, expiresAt: chain.now() / 1000 + 60 }) });
  const record = await chain.send(bob, callIntent());
  const names = ["echo.tool", "ech", "tiny", "travel", "fix.resource", `problem:${problem}`, ["text"]];
  return { chain, pool: [10, 2, 2 ** 52, alice.address, bob.address, problem, task, record, ...names] };
}

describe.each(Object.keys(ENGINES))("a store in %s", (engine) => {
  /** Two handles on one database, as two processes have. */
  async function open(t) {
    const connect = await ENGINES[engine](t);
    const both = [connect(), connect()];
    onTestFinished(async () => void (await Promise.all(both.map((one) => one.close()))));
    await both[0].write((sql) =>
      sql.run("CREATE TABLE t (k TEXT PRIMARY KEY, n INTEGER, b BLOB) STRICT, WITHOUT ROWID"),
    );
    return both;
  }
  const insert = (sql, k, n = 0, b = null) => sql.run("INSERT INTO t VALUES (?, ?, ?)", [k, n, b]);
  const keys = async (sql) => (await sql.all("SELECT k FROM t ORDER BY k")).map(({ k }) => k);

  test("keeps values whole, and sorts text by its bytes", async (t) => {
    const [one, other] = await open(t);
    await one.write(async (sql) => {
      for (const key of ["a", "é", "B", "_", "😀", "what?"]) await insert(sql, key, 2 ** 53 - 1, Uint8Array.of(0, 255));
    });
    expect(await keys(other)).toEqual(["B", "_", "a", "what?", "é", "😀"]);
    const [row] = await other.all("SELECT n, b FROM t WHERE k = 'what?' AND n > ?", [0]);
    expect([row.n, [...row.b]]).toEqual([2 ** 53 - 1, [0, 255]]);
    expect([await other.hasTable("t"), await other.hasTable("u")]).toEqual([true, false]);
  });

  test("shows a write only once it is whole, and never in an older snapshot", async (t) => {
    const [one, other] = await open(t);
    const cut = one.write(async (sql) => {
      await insert(sql, "lost");
      expect([await keys(one), await keys(other)]).toEqual([[], []]);
      throw new Error("cut");
    });
    await expect(cut).rejects.toThrow("cut");
    await one.snapshot(async (view) => {
      expect(await keys(view)).toEqual([]);
      await other.write((sql) => insert(sql, "kept"));
      expect([await keys(view), await keys(one)]).toEqual([[], ["kept"]]);
    });
  });

  test("tells a watcher of another's commit", async (t) => {
    const [one, other] = await open(t);
    const seen = [];
    const stop = one.watch(() => void keys(one).then((found) => seen.push(...found)));
    await other.write((sql) => insert(sql, "new"));
    await vi.waitFor(() => expect(seen).toContain("new"), 30_000);
    stop();
  });

  test("holds a ledger, and verifying finds a changed row", async (t) => {
    const [database] = await open(t);
    const world = fixedWorld();
    await database.write((sql) => createChain(world, sql, keysInDatabase(database)));
    const ledger = await openEmbedded(world, database, keysInDatabase(database));
    await ledger.faucet(alice.address, NRN);
    const pay = (sequence) =>
      signIntent(
        ledger.genesis,
        { ...world, signer: alice },
        { type: "transfer", to: bob.address, value: 1n },
        sequence,
      ).raw;
    const outcomes = await Promise.allSettled(
      [...Array(100).keys(), 7].map((sequence) => ledger.submit(pay(sequence))),
    );
    expect(outcomes.filter(({ reason }) => reason)).toMatchObject([{ reason: { code: "wrong_sequence" } }]);
    expect(await ledger.verify()).toMatchObject({ entries: 102 });
    await database.write((sql) => sql.run("UPDATE accounts SET balance = 101 WHERE address = ?", [bob.address]));
    await expect(ledger.verify()).rejects.toThrow("its balance is 101, but the log gives 100");
  });

  test("executes every rule, and answers every query as the local ledger does", async (t) => {
    const [[database], { chain, pool }] = [await open(t), await busyChain()];
    await (await openReplica(database, chain.ledger)).advance();
    const plain = (answer) =>
      answer.then(
        (result) =>
          JSON.parse(
            JSON.stringify(result, function (key, item) {
              return this[key] instanceof Uint8Array
                ? toBase64(this[key])
                : typeof item === "bigint"
                  ? String(item)
                  : item;
            }),
          ),
        ({ code, kind }) => expect(["invalid", "not_found"], code).toContain(kind) && code,
      );
    for (const query of QUERIES) {
      for (const given of paramsFor(query.params, pool)) {
        const params = v.parse(query.params, given);
        const [actual, expected] = [
          await plain(query.run(database, params)),
          await plain(chain.ledger.read(query, params)),
        ];
        expect(actual, `${query.name} ${JSON.stringify(given)}`).toEqual(expected);
      }
    }
  });

  test("keeps tokens and packages", async (t) => {
    const [one, other] = await open(t);
    const ctx = contextFor();
    await withServiceTables(one);
    const { token } = await tokensIn(ctx, one).create({ name: "ada" });
    const session = await tokensIn(ctx, other).startSession("ada", token);
    expect(await tokensIn(ctx, one).identify(session.token)).toMatchObject({ name: "ada" });
    await tokensIn(ctx, one).revoke("ada");
    expect(await tokensIn(ctx, other).identify(session.token)).toBeUndefined();

    const bytes = Buffer.alloc(1_500_000, "0123456");
    const hash = hashContent(bytes);
    await packagesIn(ctx, one, databaseShelf(one)).receive({ hash, size: bytes.length }, [bytes]);
    const parts = [];
    for await (const part of (await packagesIn(ctx, other, databaseShelf(other)).open(hash, 1_000_000)).chunks)
      parts.push(part);
    expect(Buffer.concat(parts).equals(bytes.subarray(1_000_000))).toBe(true);
  });
});

describe("PostgreSQL", () => {
  test("with two nodes under load and one killed, nothing acknowledged is lost or doubled", async (t) => {
    const database = await newDatabase(t);
    const [survivor, victim] = await Promise.all(
      [0, 1].map(() => startListening(emptyHome(), `node start --database ${database}`)),
    );
    expect(victim.verifierKey).toBe(survivor.verifierKey);
    const ctx = contextFor(emptyHome(), { choices: { node: survivor.url } });
    const ledger = await ledgerOf(ctx);
    const events = await subscribeEvents(ctx, { types: ["transfer"] });
    const senders = Array.from({ length: 8 }, (_, n) => createSigner(sha256(`sender ${n}`)));
    for (const { address } of senders) await ledger.faucet(address, NRN);

    const [EACH, acknowledged] = [25, new Map<string, number>()];
    const post = (node, raw) =>
      fetch(`${node.url}/v1/transactions`, { method: "POST", body: JSON.stringify({ raw: toBase64(raw) }) }).then(
        (answer) => answer.json(),
      );
    async function pay(signer, place) {
      for (let sequence = 0; sequence < EACH; sequence++) {
        const { raw } = signIntent(
          ledger.genesis,
          { ...ctx, signer },
          { type: "transfer", to: carol.address, value: 1n },
          sequence,
        );
        const answer = await post([victim, survivor][(place + sequence) % 2], raw).catch(() => post(survivor, raw));
        if (answer.error) expect(answer.error.code).toBe("duplicate_transaction");
        else acknowledged.set(answer.txHash, answer.index);
        if (acknowledged.size >= 80) victim.child.kill("SIGKILL");
      }
    }
    await Promise.all(senders.map(pay));
    expect((await victim.done).code).toBeNull();

    const logged = await ledger.read(entriesQuery, { from: 9, limit: 1000 });
    expect(logged.map(({ hash, index }) => [hash, index])).toEqual(expect.arrayContaining([...acknowledged]));
    expect([logged.length, (await ledger.read(accountQuery, { address: carol.address })).balance]).toEqual([200, 200n]);
    for (const { hash } of logged) expect((await events.next()).value.txHash).toBe(hash);
    await events.return(undefined);
    expect(await emptyHome().json(`node verify --database ${database}`)).toMatchObject({ valid: true, entries: 209 });
    expect(await verifyNode(ctx)).toMatchObject({ valid: true, entries: 209 });
  });

  test("a node syncs its commits, and outlasts the loss of its connections", async (t) => {
    const [database, ctx] = [await newDatabase(t), contextFor()];
    const store = openPostgres(database);
    expect(await store.write((sql) => sql.all("SHOW synchronous_commit"))).toEqual([{ synchronous_commit: "on" }]);
    await store.close();

    const [{ ledger }, other] = [await openServed(ctx, { database }), await openServed(contextFor(), { database })];
    const entries = ledger.follow({ after: 0, signal: ctx.signal })[Symbol.asyncIterator]();
    await other.ledger.faucet(alice.address, NRN);
    await entries.next();
    await runSql(
      database,
      "SELECT pg_terminate_backend(pid, 5000) FROM pg_stat_activity WHERE application_name = 'knirv'",
    );
    await vi.waitFor(() => ledger.read(blocksQuery, { from: 0, limit: 1 }), 30_000);
    const sending = () =>
      send(other.ledger, { ...ctx, signer: alice }, { type: "transfer", to: bob.address, value: 1n });
    const [{ value }, { txHash }] = await Promise.all([entries.next(), vi.waitFor(sending, 30_000)]);
    expect(value.hash).toBe(txHash);
    await entries.return();
  });

  test("a ledger moves there and back with its root and packages, and the old one takes no more writes", async (t) => {
    const [database, user] = [await newDatabase(t), readyHome()];
    const ctx = contextFor(user);
    const { root, verifierKey } = await getNodeInfo(ctx);
    const stillOpen = await ledgerOf(ctx);
    expect(await migrateNode(ctx, { database, keyFile: "keys.json" })).toMatchObject({ root, packages: 1 });
    await expect(stillOpen.faucet(alice.address, 1n)).rejects.toMatchObject({ code: "ledger_retired" });
    await expect(openServed(ctx, {})).rejects.toMatchObject({ code: "ledger_retired" });
    await expect(migrateNode(ctx, { database })).rejects.toMatchObject({ code: "database_not_empty" });
    await expect(openServed(contextFor(), { database })).rejects.toMatchObject({ code: "node_key_needed" });

    const place = { database, keyFile: join(user.folder, "keys.json") };
    const operator = contextFor();
    const node = await serveHere(operator, await openServed(operator, place));
    const remote = contextFor(user, { choices: { node: node.url } });
    expect(await getNodeInfo(remote)).toMatchObject({ root, verifierKey });
    await invoke(remote, { capability: "word-count", input: { text: "a b" } });

    const backup = await backUpNode(operator, { ...place, file: "backup" });
    const elsewhere = contextFor();
    await restoreNode(elsewhere, { file: backup.path });
    expect(await verifyNode(elsewhere)).toMatchObject({ root: (await getNodeInfo(remote)).root });
    expect(existsSync(join(elsewhere.paths.data, "networks/local/shared"))).toBe(true);
  });

  test("a database that cannot be used is named, without its password", async (t) => {
    const url = (await newDatabase(t)).replace("knirv@", "knirv:hunter2@");
    const cases = [
      [`${url}x`, "database_not_found"],
      [url.replace("knirv:", "nobody:"), "database_login"],
      [url, "no_ledger"],
      ["mysql://a:hunter2@b", "bad_url"],
    ];
    for (const [database, code] of cases) {
      await expect(verifyNode(contextFor(), { database })).rejects.toMatchObject({
        code,
        message: expect.not.stringContaining("hunter2"),
      });
    }
  });
});
