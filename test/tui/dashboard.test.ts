import { expect, test } from "vitest";
import { LEDGER_FILE } from "../../src/ledger/local.js";
import { connect } from "../../src/platform/sqlite.js";
import { listAgents } from "../../src/sdk/agents/list.js";
import { invoke } from "../../src/sdk/calls/invoke.js";
import { ledgerOf, localLedgerFolder } from "../../src/sdk/ledger.js";
import { REACH, readWindow } from "../../src/tui/dashboard/record-window.js";
import { transfer } from "../../src/sdk/nrn/transfer.js";
import { contextFor } from "../support/context.js";
import { emptyHome, readyHome } from "../support/home.js";
import { PASSWORD } from "../support/process.js";
import { openTerminal } from "../support/terminal.js";

const [ESCAPE, END, HOME, PAGE_UP, PAGE_DOWN] = ["\u001B", "\u001B[F", "\u001B[H", "\u001B[5~", "\u001B[6~"];

function driver(terminal) {
  return (keys: string, expected: string | RegExp) => (terminal.type(keys), terminal.waitFor(expected));
}

test("every empty view says what to do next, and a small window says so", async () => {
  const terminal = openTerminal(emptyHome(), ["dashboard"]);
  const press = driver(terminal);
  await terminal.waitFor(/No wallet yet[^]*knirv shell/);
  await press("2", /Nothing is published yet[^]*knirv mcp register/);
  await press("\t", /No records yet[^]*Press 2/);
  await press("4", /No agents yet[^]*knirv udc issue/);
  await press("5", /node +up[^]*closed[^]*No events yet/);
  terminal.resize(40, 10);
  await terminal.waitFor("too small");
  terminal.type("q");
  expect(await terminal.exited).toBe(0);
});

test("the views follow the ledger, and can invoke, verify and revoke", async () => {
  const user = readyHome();
  await user.json("udc issue bot --allow word-* --budget 2 --wallet caller");
  const ctx = contextFor(user, { choices: { agent: "bot" } });
  const terminal = openTerminal(user, ["dashboard", "--wallet", "caller"]);
  const press = driver(terminal);
  await terminal.waitFor("No calls in the last 24 hours");
  await invoke(ctx, { capability: "word-count", assignments: ["text=a"] });
  await terminal.waitFor(/│ 1 +│ │ 0.5 NRN[^]*Calls ─[^]*█[^]*NRN spent ─[^]*█/);
  expect(terminal.text().split("\n")).toHaveLength(24);

  await press("2/zzz", "Nothing matches");
  await press("\u0015count\r\r", /Input +text: string/);
  await press("\ri", "Pay 0.5 NRN and call");
  await press("a b\r\r", "Password for wallet caller");
  await press(`${PASSWORD}\r`, /"words": 2[^]*Esc back/);
  await press("\r3", /● live[^]*❯ .*success +0.5 +caller *\n.*success +0.5 +bot *\n.*published/);
  await press("/by:nobody\r", 'no wallet called "nobody"');
  await press("\u0015by:bot\rv", /The record is valid[^]*Status +success/);
  await press("\r4", /bot +active +█+░+ +25% +0.501 of 2/);
  await press("r", "Revoke the certificate of bot?");
  await press("y\r", /Revoked the certificate[^]*Esc back/);
  await press(ESCAPE, /bot +revoked/);
  terminal.resize(160, 50);
  await terminal.waitFor(/ALLOWS[^]*Certificate +0x/);
  await press("5", /revoke_udc +caller[^]*invoke_capability +bot → author · word-count.resource · 0.5 NRN/);
  await transfer(contextFor(user), { to: "caller", amount: "7" });
  await terminal.waitFor(/transfer +author → caller · 7 NRN/);
  terminal.type("q");
  expect(await terminal.exited).toBe(0);
  expect(terminal.text()).toMatch(/"words": 2[^]*Revoked the certificate/);
  expect((await listAgents(ctx))[0].status).toBe("revoked");
});

test("100,000 records scroll both ways, a few hundred at a time", async () => {
  const user = readyHome();
  const ctx = contextFor(user);
  const ledger = await ledgerOf(ctx);
  // Signing so many calls would take minutes, so the one real record is copied in the table that lists are read from.
  const sqlite = connect(`${localLedgerFolder(ctx)}/${LEDGER_FILE}`, { timeout: 10_000 });
  sqlite.exec(`
    WITH RECURSIVE numbers(n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM numbers WHERE n < 100000)
    INSERT INTO records (id, idx, capability, type, initiator, payer, status, price, time, record)
    SELECT printf('0x%064x', n), 100 + n, capability, type, initiator, payer, status, price, time,
      json_set(record, '$.id', printf('0x%064x', n), '$.capabilityID', 'copy-' || n)
    FROM numbers, (SELECT * FROM records LIMIT 1)`);
  sqlite.close();
  const middle = await readWindow(ledger, {}, `0x${(50_000).toString(16).padStart(64, "0")}`);
  expect([middle.rows.length, middle.rows[middle.selected].capabilityID]).toEqual([2 * REACH, "copy-50000"]);

  const press = driver(openTerminal(user, ["dashboard", "audit"]));
  await press("", /❯ .* copy-100000 /);
  await press(PAGE_DOWN.repeat(30), /❯ .* copy-99490 /);
  await press(END, /copy-1 .*\n❯ .* word-count/);
  await press(PAGE_UP.repeat(30), /❯ .* copy-510 /);
  await press(HOME, /● live[^]*❯ .* copy-100000 /);
});
