import * as v from "valibot";
import type { Accepted } from "../../ledger/chain.js";
import type { LoggedEntry } from "../../ledger/queries/log.js";
import { KnirvError, toKnirvError } from "../../platform/errors.js";
import type { Address } from "../../protocol/address.js";
import { toBase64 } from "../../protocol/bytes.js";
import { type TxHash, TxHashSchema } from "../../protocol/hash.js";
import { decodeTransaction, type Transaction } from "../../protocol/transaction.js";
import { FAUCET } from "../../protocol/transfer.js";
import { isOk, parseAnswer, refusalOf } from "../http/answer.js";
import { sendOnce } from "../http/failover.js";
import { Outage } from "../http/outage.js";
import { unproven } from "../light/alarms.js";
import type { CheckedNode, LightClient } from "../light/client.js";

export interface Delivery {
  /** The height of the log before the node named this transaction's sequence as the next, if it did. */
  promisedAt?: number | undefined;
  /** Whether these bytes may have been sent before. */
  resent?: boolean;
  /** Called when the first try has failed, before any other. */
  onDelay?(): void;
}

function acceptedOf({ hash, index, height }: LoggedEntry): Accepted {
  return { txHash: hash, index, height };
}

function logged(node: CheckedNode, hash: TxHash): Promise<LoggedEntry> {
  return node.expect(`transaction ${hash}, which it accepted, is in its log`, () => node.find(hash));
}

export function outcomeUnknown(cause: unknown, txHash: TxHash, check: string): KnirvError {
  const { kind, message } = toKnirvError(cause);
  return new KnirvError(
    kind === "interrupted" ? kind : "unreachable",
    "outcome_unknown",
    `Transaction ${txHash} was sent, but it is not known whether it was logged. ${message}`,
    `Before you repeat the command, check: ${check}`,
    { cause, details: { txHash } },
  );
}

/**
 * Resolves once the transaction is proved to be in the log. When an answer is lost, it is looked up by its hash and
 * sent again as the same bytes, which a ledger takes only once.
 */
export async function deliver(client: LightClient, tx: Transaction, delivery: Delivery = {}): Promise<Accepted> {
  const { promisedAt, resent = false } = delivery;
  /** `doubt`: the node may have it. `accepted`: the node says that it has. */
  let state = (resent ? "doubt" : "unsent") as "unsent" | "doubt" | "accepted" | "refused";

  async function post(node: CheckedNode): Promise<LoggedEntry> {
    const before = state;
    state = "doubt";
    const request = { path: "/v1/transactions", json: { raw: toBase64(tx.raw) }, once: true };
    const answer = await node.send(request).catch((error: unknown) => {
      if (error instanceof Outage && !error.facts.delivered) state = before;
      throw error;
    });
    const refusal = isOk(answer) ? undefined : refusalOf(answer);
    if (!refusal || (before === "doubt" && refusal.code === "duplicate_transaction")) {
      state = "accepted";
      return logged(node, tx.hash);
    }
    if (refusal.code === "wrong_sequence" && promisedAt !== undefined) {
      const { proveSequenceTaken } = await import("../light/sequence.js");
      const entry = await proveSequenceTaken(node, client.chain.genesis.chainId, tx, promisedAt);
      if (entry.hash === tx.hash) return entry;
    } else if (before === "doubt" && (answer.status === 401 || refusal.code === "forbidden")) {
      // The ledger never saw this copy, so the refusal says nothing of the first.
      throw refusal;
    }
    state = "refused";
    throw refusal;
  }

  async function attempt(node: CheckedNode): Promise<LoggedEntry> {
    if (state === "accepted") return logged(node, tx.hash);
    return (state === "doubt" ? await node.find(tx.hash) : null) ?? post(node);
  }

  // The first doubt ends the ordinary tries, and the rest insist.
  const ordinary = (node: CheckedNode): Promise<LoggedEntry | undefined> =>
    attempt(node).catch((error: unknown) => {
      if (!(error instanceof Outage)) throw error;
      delivery.onDelay?.();
      if (resent || state === "unsent" || error.facts.retryAfterMs !== undefined) throw error;
      return undefined;
    });
  try {
    return acceptedOf((await client.run(ordinary)) ?? (await client.run(attempt, { insist: true })));
  } catch (error) {
    const alarm = error instanceof KnirvError && error.kind === "unverified";
    if (state === "unsent" || state === "refused" || alarm) throw error;
    throw outcomeUnknown(error, tx.hash, `knirv node tx ${tx.hash}`);
  }
}

/** The operator signs a grant, so it has no hash to look up until it is answered, and is never asked for twice. */
export async function requestGrant(client: LightClient, address: Address, amount: bigint): Promise<Accepted> {
  const request = { path: "/v1/faucet", json: { address, amount } };
  const answer = await client.run((node) => sendOnce(node, request, "knirv nrn balance"));
  const { txHash } = parseAnswer(answer, v.object({ txHash: TxHashSchema }));
  const entry = await client.run((node) => logged(node, txHash), { insist: true });
  const { action } = decodeTransaction(entry.raw);
  if (action.type === FAUCET && action.recipient === address && action.amount === amount) return acceptedOf(entry);
  throw unproven(answer.url, `${txHash} is the grant that was asked for`);
}
