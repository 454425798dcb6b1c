import { existsSync } from "node:fs";
import { invalid } from "../platform/errors.js";
import { readText } from "../platform/read-file.js";
import { writeAtomically } from "../platform/write-file.js";
import type { Database, Sql } from "./store/database.js";

/** Where a node's signing keys are kept, as text. */
export interface KeyStore {
  location: string;
  read(): Promise<string>;
  /** `sql` is the transaction in which their ledger comes to be. Keys are never replaced. */
  write(text: string, sql: Sql): Promise<void>;
}

export function keysInFile(path: string): KeyStore {
  return {
    location: path,
    read: async () => readText(path),
    async write(text) {
      if (!existsSync(path) || readText(path) !== text) writeAtomically(path, text);
    },
  };
}

/** Beside the ledger, for the nodes that share a database, and in a backup. */
export function keysInDatabase(database: Database): KeyStore {
  return {
    location: database.location,
    async read() {
      const [row] = (await database.hasTable("node_keys")) ? await database.all("SELECT keys FROM node_keys") : [];
      if (row) return String(row.keys);
      throw invalid(
        "node_key_needed",
        `${database.location} does not hold its chain's keys.`,
        "Give them with --key-file.",
      );
    },
    async write(text, sql) {
      await sql.run("CREATE TABLE node_keys (keys TEXT NOT NULL) STRICT");
      await sql.run("INSERT INTO node_keys (keys) VALUES (?)", [text]);
    },
  };
}
