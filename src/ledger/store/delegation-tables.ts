import type { Address } from "../../protocol/address.js";
import { TermsSchema } from "../../protocol/certificate.js";
import type { TxHash } from "../../protocol/hash.js";
import { amount, integer, json, optional, table, text } from "./table.js";

/** Times are Unix milliseconds. `spent` includes `transferred` and what is in escrow. */
export const certificates = table("certificates", ["id"], {
  id: text<TxHash>(),
  idx: integer,
  time: integer,
  issuer: text<Address>(),
  agent: text<Address>(),
  terms: json(TermsSchema),
  spent: amount,
  transferred: amount,
  calls: integer,
  revoked: optional(integer),
});

/** The one certificate in force between two parties: the newest. */
export const delegations = table("delegations", ["issuer", "agent"], {
  issuer: text<Address>(),
  agent: text<Address>(),
  certificate: text<TxHash>(),
});

/** A ring of the times of a certificate's last calls, as many as its rate allows. */
export const callTimes = table("call_times", ["certificate", "slot"], {
  certificate: text<TxHash>(),
  slot: integer,
  time: integer,
});

/** Schema version 1 of these tables. */
export const DELEGATION_SQL = `
  CREATE TABLE certificates (id TEXT PRIMARY KEY, idx INTEGER NOT NULL, time INTEGER NOT NULL, issuer TEXT NOT NULL,
    agent TEXT NOT NULL, terms TEXT NOT NULL, spent INTEGER NOT NULL, transferred INTEGER NOT NULL,
    calls INTEGER NOT NULL, revoked INTEGER) STRICT;
  CREATE TABLE delegations (issuer TEXT, agent TEXT, certificate TEXT NOT NULL,
    PRIMARY KEY (issuer, agent)) STRICT, WITHOUT ROWID;
  CREATE TABLE call_times (certificate TEXT, slot INTEGER, time INTEGER NOT NULL,
    PRIMARY KEY (certificate, slot)) STRICT, WITHOUT ROWID;
`;

export const DELEGATION_TABLES = [certificates, delegations, callTimes];
