import { existsSync, readdirSync, statSync } from "node:fs";
import { expect, test } from "vitest";
import { connect } from "../../src/platform/sqlite.js";
import { isOwnLedger, ledgerOf } from "../../src/sdk/ledger.js";
import { backUpNode } from "../../src/sdk/node/backup.js";
import { getNodeInfo, verifyNode } from "../../src/sdk/node/info.js";
import { restoreNode } from "../../src/sdk/node/restore.js";
import { markShared, openServed } from "../../src/sdk/node/served.js";
import { carol } from "../support/chain.js";
import { contextFor } from "../support/context.js";
import { emptyHome, readyHome } from "../support/home.js";

test("a backup taken during writes restores to one moment of the ledger, with its keys and packages", async () => {
  const ctx = contextFor(readyHome());
  const ledger = await ledgerOf(ctx);
  const writing = Promise.all(Array.from({ length: 30 }, () => ledger.faucet(carol.address, 1n)));
  const backup = await backUpNode(ctx, { file: "backups/one" });
  await writing;
  expect([statSync(backup.path).mode & 0o777, readdirSync(`${ctx.cwd}/backups`)]).toEqual([0o600, ["one"]]);
  await expect(backUpNode(ctx, { file: "backups/one" })).rejects.toMatchObject({ code: "file_exists" });

  const fresh = contextFor();
  await restoreNode(fresh, { file: backup.path, key: ledger.genesis.verifierKey });
  expect(await verifyNode(fresh)).toMatchObject({ root: backup.root, entries: backup.entries });
  expect([readdirSync(`${fresh.paths.data}/packages`), isOwnLedger(fresh)]).toEqual([
    readdirSync(`${ctx.paths.data}/packages`),
    true,
  ]);
  expect(await (await ledgerOf(fresh)).faucet(carol.address, 1n)).toMatchObject({ index: backup.entries });
});

test("replacing a ledger takes consent, keeps the old one, and stops a node that still has it open", async () => {
  const user = emptyHome();
  const running = await openServed(contextFor(user), {});
  markShared(contextFor(user));
  const backup = await backUpNode(contextFor(user), { file: "backup" });
  await running.ledger.faucet(carol.address, 1n);
  await expect(restoreNode(contextFor(user), { file: "backup" })).rejects.toMatchObject({ code: "consent_required" });

  const ctx = contextFor(user, { choices: { yes: true } });
  const { replaced } = await restoreNode(ctx, { file: "backup" });
  expect([(await getNodeInfo(ctx)).root, existsSync(`${replaced}/node-key.json`), isOwnLedger(ctx)]).toEqual([
    backup.root,
    true,
    false,
  ]);
  await expect(running.ledger.faucet(carol.address, 1n)).rejects.toMatchObject({ code: "ledger_retired" });
});

test("a file that was altered, or is no backup, restores nothing", async () => {
  const { path } = await backUpNode(contextFor(readyHome()), { file: "backup" });
  const file = connect(path, { timeout: 0 });
  file.exec("UPDATE accounts SET balance = balance + 1");
  file.close();
  const user = emptyHome();
  const cases = [
    [path, "ledger_differs"],
    [user.write("empty", ""), "not_a_backup"],
    [user.folder, "not_a_backup"],
    [user.write("text", "x".repeat(999)), "database_damaged"],
    ["absent", "ENOENT"],
  ];
  for (const [file, code] of cases)
    await expect(restoreNode(contextFor(user), { file }), file).rejects.toMatchObject({ code });
  await expect(backUpNode(contextFor(user), { file: "b" })).rejects.toMatchObject({ code: "no_ledger" });
});
