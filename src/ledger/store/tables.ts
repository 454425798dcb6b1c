import type { Address } from "../../protocol/address.js";
import { DescriptorSchema } from "../../protocol/descriptor.js";
import type { TxHash } from "../../protocol/hash.js";
import { RecordSchema } from "../../protocol/record.js";
import { amount, type AnyTable, bytes, integer, json, optional, table, text } from "./table.js";

/** The log itself. Every other table can be made again from it and the blocks' checkpoints. */
export const entries = table("entries", ["idx"], {
  idx: integer,
  hash: text<TxHash>(),
  height: integer,
  time: integer,
  raw: bytes,
});

/** `size` is the number of entries in the log at the end of the block. */
export const blocks = table("blocks", ["height"], { height: integer, time: integer, size: integer, checkpoint: text() });

/** The hash of each complete subtree, so that a proof takes a few look-ups. */
export const nodes = table("nodes", ["level", "position"], { level: integer, position: integer, hash: bytes });

/** Every address that is not listed has nothing and has sent nothing. */
export const accounts = table("accounts", ["address"], { address: text<Address>(), balance: amount, sequence: integer });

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
  status: text(),
  price: amount,
  time: integer,
  record: json(RecordSchema),
});

/** `node verify` compares every table listed here with a replay of the log. */
export const TABLES = [entries, blocks, nodes, accounts, supply, movements, capabilities, uris, versions, records] as unknown as readonly AnyTable[];
