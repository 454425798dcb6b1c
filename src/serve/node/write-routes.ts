import * as v from "valibot";
import type { Accepted } from "../../ledger/chain.js";
import { notFound, unreachable } from "../../platform/errors.js";
import { MIB } from "../../platform/limits.js";
import { AddressSchema } from "../../protocol/address.js";
import { AmountSchema, CountSchema, NRN } from "../../protocol/amount.js";
import { Base64Schema } from "../../protocol/bytes.js";
import { REGISTER, UPDATE } from "../../protocol/descriptor.js";
import { TxHashSchema } from "../../protocol/hash.js";
import { INVOKE } from "../../protocol/record.js";
import { malformed } from "../../protocol/transaction.js";
import { fromTransactionJson, TransactionJsonSchema } from "../../protocol/transaction-json.js";
import { ErrorBodySchema } from "../../remote/http/answer.js";
import { refusalFor } from "../http/refusal.js";
import { type NodeHost, type NodeRoute, route } from "./host.js";

const MAX_BATCH = 1000;
/** What may wait for a block. Each transaction counts as at least `LEAST_WEIGHT`, for what is made of it. */
const MAX_WAITING_BYTES = 64 * MIB;
const LEAST_WEIGHT = 2048;

const AcceptedSchema = v.object({ txHash: TxHashSchema, index: CountSchema, height: CountSchema });
const SuccessSchema = v.object({ status: v.literal("success"), tx_hash: TxHashSchema });
const GrantSchema = v.object({ address: AddressSchema, amount: v.optional(AmountSchema, Number(1000n * NRN)) });

const waitingBytes = new WeakMap<NodeHost, number>();

/** Runs `work` unless too much already waits, in which case none of `all` has reached the ledger. */
async function withRoom<T>(host: NodeHost, all: readonly Uint8Array[], work: () => Promise<T>): Promise<T> {
  const weight = all.reduce((sum, raw) => sum + Math.max(raw.length, LEAST_WEIGHT), 0);
  const add = (bytes: number): unknown => waitingBytes.set(host, (waitingBytes.get(host) ?? 0) + bytes);
  if ((waitingBytes.get(host) ?? 0) + weight > MAX_WAITING_BYTES) {
    throw unreachable("rate_limited", "Too many transactions are waiting.", "Try again.", {
      details: { retryAfter: 1 },
    });
  }
  add(weight);
  return work().finally(() => add(-weight));
}

async function submitCounted({ ledger, metrics }: NodeHost, raw: Uint8Array): Promise<Accepted> {
  try {
    const accepted = await ledger.submit(raw);
    metrics.countTransaction("accepted");
    return accepted;
  } catch (error) {
    metrics.countTransaction("refused");
    throw error;
  }
}

function submit(host: NodeHost, raw: Uint8Array): Promise<Accepted> {
  return withRoom(host, [raw], () => submitCounted(host, raw));
}

function grant(
  { ledger, faucet }: NodeHost,
  { address, amount }: v.InferOutput<typeof GrantSchema>,
): Promise<Accepted> {
  if (faucet) return ledger.faucet(address, amount);
  throw notFound("faucet_off", "This node's faucet is off.", "Ask its operator for NRN.");
}

const writing = { method: "POST", scope: "write", status: 201, submits: true } as const;

/** A route that takes a signed transaction in the original's JSON: of one of `types`, or else of any. */
export function transactionRoute(path: string, summary: string, ...types: string[]): NodeRoute {
  return route({
    ...writing,
    path,
    summary,
    input: TransactionJsonSchema,
    result: SuccessSchema,
    async handle(host, { input }) {
      const { action, raw } = fromTransactionJson(input, host.ledger.genesis.chainId);
      if (types.length > 0 && !types.includes(action.type)) throw malformed(`${path} takes a ${types.join(" or a ")}`);
      return { status: "success", tx_hash: (await submit(host, raw)).txHash };
    },
  });
}

export const WRITE_ROUTES = [
  route({
    ...writing,
    path: "/v1/transactions",
    summary: "Logs a signed TxRaw, and answers once it is durable",
    input: v.object({ raw: Base64Schema }),
    result: AcceptedSchema,
    handle: (host, { input }) => submit(host, input.raw),
  }),
  route({
    method: "POST",
    path: "/v1/batch",
    summary: "Tries signed transactions in order, and answers for each once all are durable or refused",
    scope: "write",
    maxBytes: 4 * MIB,
    input: v.object({ transactions: v.pipe(v.array(Base64Schema), v.maxLength(MAX_BATCH)) }),
    result: v.array(v.union([AcceptedSchema, ErrorBodySchema])),
    handle(host, { input: { transactions }, caller }) {
      caller.charge(Math.max(transactions.length - 1, 0));
      const verdictOf = (error: unknown): object => {
        const { body, fault } = refusalFor(error, true);
        if (fault) throw fault;
        return body;
      };
      return withRoom(host, transactions, () =>
        Promise.all(transactions.map((raw) => submitCounted(host, raw).catch(verdictOf))),
      );
    },
  }),
  route({
    ...writing,
    path: "/v1/faucet",
    summary: "Has the operator mint base units for an address",
    scope: "faucet",
    input: GrantSchema,
    result: AcceptedSchema,
    handle: (host, { input }) => grant(host, input),
  }),
  route({
    ...writing,
    path: "/test/faucet",
    summary: "The faucet, with the original's answer",
    scope: "faucet",
    input: GrantSchema,
    result: SuccessSchema,
    handle: async (host, { input }) => ({ status: "success", tx_hash: (await grant(host, input)).txHash }),
  }),
  transactionRoute("/transaction", "Logs a signed transaction of any type"),
  transactionRoute("/mcp/capability/register", "Logs a signed registration", REGISTER),
  transactionRoute("/mcp/capability/update", "Logs a signed update", UPDATE),
  transactionRoute("/mcp/capability/invoke", "Logs a signed invocation", INVOKE),
];
