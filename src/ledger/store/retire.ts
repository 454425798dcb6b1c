// A ledger that goes on in another place must stop in the old one, or the two would fork under one key.
import { failed, type KnirvError } from "../../platform/errors.js";
import type { Database } from "./database.js";

export const RETIRED = "this ledger was moved or replaced";

export function retired(path: string): KnirvError {
  const hint = "After `node migrate`, use its new node with --node. After `node restore`, start this process again.";
  return failed("ledger_retired", `The ledger in ${path} was moved or replaced, and takes no writes.`, hint);
}

/** Stops a SQLite ledger from taking blocks, even from a process that has it open. Returns whether it still took them. */
export function retire(database: Database): Promise<boolean> {
  return database.write(async (sql) => {
    if (await isRetired(database)) return false;
    await sql.run(`CREATE TRIGGER retired BEFORE INSERT ON blocks BEGIN SELECT RAISE(ABORT, '${RETIRED}'); END`);
    return true;
  });
}

export function isRetired(database: Database): Promise<boolean> {
  return database.hasTable("retired");
}

export function reinstate(database: Database): Promise<void> {
  return database.write((sql) => sql.run("DROP TRIGGER IF EXISTS retired"));
}
