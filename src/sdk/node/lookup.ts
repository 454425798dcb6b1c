import { blocksQuery, entryQuery, headQuery, type LoggedEntry } from "../../ledger/queries/log.js";
import type { Context } from "../../platform/context.js";
import { notFound, unverified } from "../../platform/errors.js";
import type { Json } from "../../platform/json.js";
import { formatTime } from "../../platform/time.js";
import { formatAmount } from "../../protocol/amount.js";
import { toBase64 } from "../../protocol/bytes.js";
import { hashTransaction, parseTxHash, type TxHash } from "../../protocol/hash.js";
import { decodeTransaction } from "../../protocol/transaction.js";
import { ledgerOf } from "../ledger.js";

export interface TransactionInfo {
  txHash: TxHash;
  /** A transaction type, or `genesis` for entry 0. */
  type: string;
  height: number;
  index: number;
  time: string;
  from?: string;
  to?: string;
  value?: string;
  fee?: string;
  sequence?: number;
  /** As signed, so its amounts are in base units. */
  payload: Json;
  /** Base64. */
  raw: string;
}

function showPayload(bytes: Uint8Array): Json {
  try {
    return JSON.parse(Buffer.from(bytes).toString()) as Json;
  } catch {
    return bytes.length === 0 ? null : toBase64(bytes);
  }
}

export function describeEntry({ hash, height, index, time, raw }: LoggedEntry): TransactionInfo {
  if (hashTransaction(raw) !== hash) {
    throw unverified(
      "ledger_damaged",
      `Entry ${index} of the log does not match its hash.`,
      "See what differs: knirv node verify",
    );
  }
  const place = { height, index, time: formatTime(time) };
  if (index === 0) return { txHash: hash, type: "genesis", ...place, payload: showPayload(raw), raw: toBase64(raw) };
  const { action, fee, sequence } = decodeTransaction(raw);
  const terms = { value: formatAmount(action.amount), fee: formatAmount(fee.amount), sequence: Number(sequence) };
  const parties = { from: action.sender, ...(action.recipient && { to: action.recipient }) };
  return {
    txHash: hash,
    type: action.type,
    ...place,
    ...parties,
    ...terms,
    payload: showPayload(action.payload),
    raw: toBase64(raw),
  };
}

export async function getTransaction(ctx: Context, txHash: string): Promise<TransactionInfo> {
  const hash = parseTxHash(txHash);
  const entry = await (await ledgerOf(ctx)).read(entryQuery, { hash });
  if (entry) return describeEntry(entry);
  throw notFound(
    "transaction_not_found",
    `There is no transaction ${hash}.`,
    "A refused one is not logged. See yours: knirv nrn history",
  );
}

export interface BlockInfo {
  height: number;
  time: string;
  checkpoint: string;
  transactions: TransactionInfo[];
}

/** The block at `height`, or the newest. */
export async function getBlock(ctx: Context, height?: number): Promise<BlockInfo> {
  const ledger = await ledgerOf(ctx);
  const newest = (await ledger.read(headQuery, {})).height;
  const [block] = await ledger.read(blocksQuery, { from: height ?? newest, limit: 1 });
  if (block?.height !== (height ?? newest))
    throw notFound("block_not_found", `There is no block ${height}.`, `Heights run from 0 to ${newest}.`);
  return {
    height: block.height,
    time: formatTime(block.time),
    checkpoint: block.checkpoint,
    transactions: block.entries.map(describeEntry),
  };
}
