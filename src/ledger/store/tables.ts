import type { Address } from "../../protocol/address.js";
import { DescriptorSchema } from "../../protocol/descriptor.js";
import type { TxHash } from "../../protocol/hash.js";
import { RecordSchema } from "../../protocol/record.js";
import { amount, bytes, integer, json, optional, table, text } from "./table.js";

/** The log itself. Every other table can be made again from it and the blocks' checkpoints. */
export const entries = table("entries", ["idx"], {
  idx: integer,
  hash: text<TxHash>(),
  height: integer,
  time: integer,
  raw: bytes,
});

/** `size` is the number of entries in the log at the end of the block. */
export const blocks = table("blocks", ["height"], {
  height: integer,
  time: integer,
  size: integer,
  checkpoint: text(),
});

/** The hash of each complete subtree, so that a proof takes a few look-ups. */
export const nodes = table("nodes", ["level", "position"], { level: integer, position: integer, hash: bytes });

/** Every address that is not listed has nothing and has sent nothing. */
export const accounts = table("accounts", ["address"], {
  address: text<Address>(),
  balance: amount,
  sequence: integer,
});

/** One row, with id 0. Balances, escrow and burned add up to minted. */
export const supply = table("supply", ["id"], { id: integer, minted: amount, escrow: amount, burned: amount });

/** Each change of a balance, numbered by `step` within its transaction. */
export const movements = table("movements", ["address", "idx", "step"], {
  address: text<Address>(),
  idx: integer,
  step: integer,
  reason: text(),
  delta: amount,
  balance: amount,
  counterparty: optional(text<Address>()),
});

/** Each capability at its latest version. `idx` is the entry that first registered it. */
export const capabilities = table("capabilities", ["id"], {
  id: text(),
  name: text(),
  slug: text(),
  type: text(),
  resource_type: optional(text()),
  owner: text<Address>(),
  version: text(),
  price: amount,
  uses: integer,
  idx: integer,
});

export const uris = table("uris", ["uri"], { uri: text(), capability: text() });

export const versions = table("versions", ["capability", "version"], {
  capability: text(),
  version: text(),
  descriptor: json(DescriptorSchema),
  idx: integer,
});

/** `payer` is the account that a refund goes to. The columns beside `record` repeat parts of it, for filters. */
export const records = table("records", ["id"], {
  id: text<TxHash>(),
  idx: integer,
  capability: text(),
  type: text(),
  initiator: text<Address>(),
  payer: text<Address>(),
  certificate: optional(text<TxHash>()),
  /** The entry in which its executor claimed it. */
  claimed: optional(integer),
  status: text(),
  price: amount,
  time: integer,
  record: json(RecordSchema),
});

/** Schema version 1 of these tables. */
export const CORE_SQL = `
  CREATE TABLE entries (idx INTEGER PRIMARY KEY, hash TEXT NOT NULL UNIQUE, height INTEGER NOT NULL,
    time INTEGER NOT NULL, raw BLOB NOT NULL) STRICT;
  CREATE TABLE blocks (height INTEGER PRIMARY KEY, time INTEGER NOT NULL, size INTEGER NOT NULL,
    checkpoint TEXT NOT NULL) STRICT;
  CREATE TABLE nodes (level INTEGER, position INTEGER, hash BLOB NOT NULL,
    PRIMARY KEY (level, position)) STRICT, WITHOUT ROWID;
  CREATE TABLE accounts (address TEXT PRIMARY KEY, balance INTEGER NOT NULL,
    sequence INTEGER NOT NULL) STRICT, WITHOUT ROWID;
  CREATE TABLE supply (id INTEGER PRIMARY KEY, minted INTEGER NOT NULL, escrow INTEGER NOT NULL,
    burned INTEGER NOT NULL) STRICT;
  CREATE TABLE movements (address TEXT, idx INTEGER, step INTEGER, reason TEXT NOT NULL, delta INTEGER NOT NULL,
    balance INTEGER NOT NULL, counterparty TEXT, PRIMARY KEY (address, idx, step)) STRICT, WITHOUT ROWID;
  CREATE TABLE capabilities (id TEXT PRIMARY KEY, name TEXT NOT NULL, slug TEXT NOT NULL,
    type TEXT NOT NULL, resource_type TEXT, owner TEXT NOT NULL, version TEXT NOT NULL, price INTEGER NOT NULL,
    uses INTEGER NOT NULL, idx INTEGER NOT NULL) STRICT;
  CREATE INDEX capabilities_by_name ON capabilities (name);
  CREATE INDEX capabilities_by_slug ON capabilities (slug);
  CREATE INDEX capabilities_by_owner ON capabilities (owner, id);
  CREATE TABLE uris (uri TEXT PRIMARY KEY, capability TEXT NOT NULL) STRICT, WITHOUT ROWID;
  CREATE TABLE versions (capability TEXT, version TEXT, descriptor TEXT NOT NULL, idx INTEGER NOT NULL,
    PRIMARY KEY (capability, version)) STRICT;
  CREATE TABLE records (id TEXT NOT NULL UNIQUE, idx INTEGER PRIMARY KEY, capability TEXT NOT NULL,
    type TEXT NOT NULL, initiator TEXT NOT NULL, payer TEXT NOT NULL, certificate TEXT, claimed INTEGER,
    status TEXT NOT NULL, price INTEGER NOT NULL, time INTEGER NOT NULL, record TEXT NOT NULL) STRICT;
  CREATE INDEX records_by_capability ON records (capability, idx);
  CREATE INDEX records_by_initiator ON records (initiator, idx);
  CREATE INDEX records_by_type ON records (type, idx);
  CREATE INDEX records_by_status ON records (status, idx);
  CREATE INDEX records_by_time ON records (time, idx);
`;

export const CORE_TABLES = [entries, blocks, nodes, accounts, supply, movements, capabilities, uris, versions, records];
