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
  keyFile: { help: "Keep the database's signing keys in this file, and not in it", value: "file", complete: "file" },
} as const satisfies Record<string, Option>;
