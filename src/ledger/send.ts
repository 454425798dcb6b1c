import { codeOf } from "../platform/errors.js";
import type { Address } from "../protocol/address.js";
import type { Genesis } from "../protocol/genesis.js";
import type { Signer } from "../protocol/signature.js";
import { signTransaction, type Transaction } from "../protocol/transaction.js";
import type { Accepted } from "./chain.js";
import type { Ledger } from "./ledger.js";
import { accountQuery } from "./queries/accounts.js";

const PATIENCE_MS = 60_000;

/** What a sender wants, without the bookkeeping. */
export interface Intent {
  type: string;
  to?: string;
  value?: bigint;
  payload?: Uint8Array;
  /** The chain's own fee unless given. */
  fee?: bigint | undefined;
}

export interface Sender {
  signer: Signer;
  /** Who pays, when the signer is an agent. */
  issuer?: Address | undefined;
  now(): number;
  random(length: number): Uint8Array;
}

export function signIntent(genesis: Genesis, sender: Sender, intent: Intent, sequence: number): Transaction {
  const { type, to = "", value = 0n, payload = new Uint8Array(), fee = genesis.fee } = intent;
  const timestamp = BigInt(Math.floor(sender.now() / 1000));
  // Signatures are deterministic, so two processes doing the same thing in the same second would make the same
  // bytes, and each would take the other's entry for its own. No rule reads the gas limit, so it tells them apart.
  const gasLimit = BigInt(Buffer.from(sender.random(6)).readUIntBE(0, 6));
  const action = { type, sender: sender.signer.address, recipient: to, amount: value, payload, timestamp };
  const terms = { denom: "unrn", amount: fee, gasLimit, payer: "", granter: sender.issuer ?? "" };
  return signTransaction(sender.signer, { action, fee: terms, sequence: BigInt(sequence) }, genesis.chainId);
}

async function sendWithRetries(ledger: Ledger, sender: Sender, intent: Intent): Promise<Accepted> {
  const deadline = performance.now() + PATIENCE_MS;
  for (;;) {
    const { sequence } = await ledger.read(accountQuery, { address: sender.signer.address });
    try {
      return await ledger.submit(signIntent(ledger.genesis, sender, intent, sequence).raw);
    } catch (error) {
      // Another process used the sequence first. Ours was refused, so signing again cannot pay twice.
      if (codeOf(error) !== "wrong_sequence" || performance.now() > deadline) throw error;
    }
  }
}

/** By genesis, which all views of one remote ledger share. */
const turns = new WeakMap<Genesis, Map<string, Promise<unknown>>>();

/** Signs with the sender's next sequence and submits. One sender's calls in one process take turns. */
export function send(ledger: Ledger, sender: Sender, intent: Intent): Promise<Accepted> {
  const lastBySender = turns.get(ledger.genesis) ?? new Map<string, Promise<unknown>>();
  turns.set(ledger.genesis, lastBySender);
  const previous = lastBySender.get(sender.signer.address) ?? Promise.resolve();
  const result = previous.then(() => sendWithRetries(ledger, sender, intent));
  lastBySender.set(
    sender.signer.address,
    result.catch(() => undefined),
  );
  return result;
}
