import type { Address } from "../protocol/address.js";
import type { Genesis } from "../protocol/genesis.js";
import type { ContentHash } from "../protocol/hash.js";
import type { Accepted } from "./chain.js";
import type { LoggedEntry } from "./queries/log.js";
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

export interface FollowOptions {
  /** The index of the last entry that is not wanted. */
  after: number;
  signal: AbortSignal;
  /** How a remote ledger is listened to. */
  transport?: "sse" | "websocket" | undefined;
}

/** Bytes from `offset` on. A source that cannot resume starts again from 0. */
export interface ContentStream {
  chunks: AsyncIterable<Uint8Array>;
  offset: number;
  /** The size of the whole content, if it is known. */
  total: number | undefined;
}

/** Where a shared node keeps packages and resources. What it gives is unchecked. */
export interface NodeStore {
  upload(hash: ContentHash, path: string): Promise<void>;
  /** `undefined` if the node does not have it. */
  download(hash: ContentHash, offset: number): Promise<ContentStream | undefined>;
}

/** All that operations know of a ledger, wherever it runs. */
export interface Ledger {
  readonly genesis: Genesis;
  /** A path or a URL, for messages. */
  readonly location: string;
  /** Absent where the ledger keeps no packages. */
  readonly store?: NodeStore;
  /** Resolves once the raw transaction is durably in the log. A refusal rejects, and changes nothing. */
  submit(raw: Uint8Array): Promise<Accepted>;
  /** Asks the operator to mint `amount` for `address`. */
  faucet(address: Address, amount: bigint): Promise<Accepted>;
  read<Params, Result>(query: Query<Params, Result>, params: Params): Promise<Result>;
  /** Each entry in order, as it is logged by any process, until the signal aborts. */
  follow(options: FollowOptions): AsyncIterable<LoggedEntry>;
  /** Replays the whole log, and rejects with the first thing that differs. */
  verify(options?: VerifyOptions): Promise<VerifiedLog>;
  close(): Promise<void>;
}
