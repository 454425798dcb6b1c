import type { Option } from "../../command.js";

export const DATABASE_OPTION = {
  database: {
    help: "Use the ledger in this PostgreSQL database; a password is better given in PGPASSWORD",
    value: "url",
    secret: true,
  },
} as const satisfies Record<string, Option>;

export const PLACE_OPTIONS = {
  ...DATABASE_OPTION,
  keyFile: {
    help: "The file of that ledger's signing keys, to keep them out of the database",
    value: "file",
    complete: "file",
  },
} as const satisfies Record<string, Option>;
