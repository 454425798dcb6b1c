import { table, text } from "./table.js";

/** What each capability's latest version is found by: see `protocol/terms.ts`. */
export const terms = table("terms", ["capability", "term"], { capability: text(), term: text() });

/** Schema version 1 of these tables. */
export const SEARCH_SQL = `
  CREATE TABLE terms (capability TEXT, term TEXT, PRIMARY KEY (capability, term)) STRICT, WITHOUT ROWID;
  CREATE INDEX terms_by_term ON terms (term, capability);
  CREATE INDEX capabilities_by_uses ON capabilities (uses, idx);
  CREATE INDEX capabilities_by_price ON capabilities (price, id);
  CREATE INDEX capabilities_by_age ON capabilities (idx);
`;

export const SEARCH_TABLES = [terms];
