import { DELEGATION_SQL, DELEGATION_TABLES } from "./delegation-tables.js";
import { GRAPH_SQL, GRAPH_TABLES } from "./graph-tables.js";
import { SEARCH_SQL, SEARCH_TABLES } from "./search-tables.js";
import type { AnyTable } from "./table.js";
import { CORE_SQL, CORE_TABLES } from "./tables.js";

export const FIRST_SCHEMA = [CORE_SQL, SEARCH_SQL, DELEGATION_SQL, GRAPH_SQL].join("");

/** `node verify` compares every table listed here with a replay of the log. */
export const TABLES = [
  ...CORE_TABLES,
  ...SEARCH_TABLES,
  ...DELEGATION_TABLES,
  ...GRAPH_TABLES,
] as unknown as readonly AnyTable[];
