import type { Address } from "../protocol/address.js";
import type { Genesis } from "../protocol/genesis.js";
import type { Accepted } from "./chain.js";
import type { Query } from "./queries/query.js";

export interface VerifyOptions {
  /** The key that the chain must have. Without it, the chain is checked against the key that it names. */
  verifierKey?: string | undefined;
  onProgress?(done: number, total: number): void;
  signal?: AbortSignal;
}

export interface VerifiedLog {
  height: number;
  entries: number;
  /** Base64, as in a checkpoint. */
  root: string;
}

/** All that operations know of a ledger, wherever it runs. */
export interface Ledger {
  readonly genesis: Genesis;
  /** A path or a URL, for messages. */
  readonly location: string;
  /** Resolves once the raw transaction is durably in the log. A refusal rejects, and changes nothing. */
  submit(raw: Uint8Array): Promise<Accepted>;
  /** Asks the operator to mint `amount` for `address`. */
  faucet(address: Address, amount: bigint): Promise<Accepted>;
  read<Params, Result>(query: Query<Params, Result>, params: Params): Promise<Result>;
  /** Replays the whole log, and rejects with the first thing that differs. */
  verify(options?: VerifyOptions): Promise<VerifiedLog>;
  close(): Promise<void>;
}
