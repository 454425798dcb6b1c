import * as v from "valibot";
import type { Accepted } from "../../ledger/chain.js";
import { denied, failed, invalid, type KnirvError, notFound, unverified } from "../../platform/errors.js";
import type { Address } from "../../protocol/address.js";
import { CountSchema } from "../../protocol/amount.js";
import { type TxHash, TxHashSchema } from "../../protocol/hash.js";
import { CLAIM, COMPLETE, INVOKE } from "../../protocol/record.js";
import type { Transaction } from "../../protocol/transaction.js";
import { toTransactionJson } from "../../protocol/transaction-json.js";
import { type Answer, describeAnswer, isOk, jsonOf, refusalOf } from "../http/answer.js";
import { type Endpoint, sendOnce, withFailover } from "../http/failover.js";
import { Outage } from "../http/outage.js";
import { outcomeUnknown } from "../node/submit.js";
import { unsupported } from "./queries.js";
import { oneRecord } from "./records.js";
import { getJson, type OriginalNode } from "./routes.js";

/** A conflict is never `wrong_sequence`, on which a sender signs again: this node cannot prove that it refused. */
function refusal(node: OriginalNode, answer: Answer): KnirvError {
  const said = describeAnswer(answer);
  if (answer.status === 409) return invalid("sequence_conflict", said, "Run the command again.");
  if (answer.status === 410) return unsupported(node, "in its latest version takes no transfers");
  if (answer.status === 401 && /signature/i.test(said)) return unverified("bad_signature", said, "Check the chain id.");
  if (answer.status !== 422) return refusalOf(answer);
  if (/fund|balance/i.test(said)) return denied("insufficient_funds", said, "See the balance: knirv nrn balance");
  return invalid("refused", said, "Correct what it names.");
}

/** The original gives no place in its log: the index is -1, and the height is that of its newest block. */
async function accepted(node: OriginalNode, txHash: TxHash): Promise<Accepted> {
  const head = await getJson(node, "/chain/head", v.object({ height: CountSchema })).catch(() => undefined);
  return { txHash, index: -1, height: head?.height ?? 0 };
}

/** A lost answer is followed by the same bytes. Only a call can be looked up here, through its record. */
export async function submitOriginal(node: OriginalNode, chainId: string, tx: Transaction): Promise<Accepted> {
  const { ctx, service, prefix } = node;
  if (tx.action.type === COMPLETE) {
    const message = "A node of the original KNIRV records no completions and gives no refunds.";
    throw failed("completion_unsupported", message, "The call is paid for, and its record stays pending.");
  }
  if (tx.action.type === CLAIM || tx.fee.granter !== "") throw unsupported(node, "has no paid hosting and no agents");

  let doubt = false;
  async function post(endpoint: Endpoint): Promise<Answer | "recorded"> {
    if (doubt && tx.action.type === INVOKE && (await oneRecord(node, tx.hash))) return "recorded";
    const request = { path: `${prefix}/transaction`, json: toTransactionJson(tx, chainId), once: true };
    return endpoint.send(request).catch((error: unknown) => {
      doubt ||= !(error instanceof Outage) || error.facts.delivered;
      throw error;
    });
  }
  try {
    const answer = await withFailover(ctx, service, post);
    if (answer !== "recorded" && !isOk(answer)) throw refusal(node, answer);
  } catch (error) {
    throw doubt ? outcomeUnknown(error, tx.hash, "knirv nrn balance") : error;
  }
  return accepted(node, tx.hash);
}

export async function faucetOfOriginal(node: OriginalNode, address: Address, amount: bigint): Promise<Accepted> {
  const request = { path: `${node.prefix}/test/faucet`, json: { address, amount } };
  const answer = await withFailover(node.ctx, node.service, (one) => sendOnce(one, request, "knirv nrn balance"));
  if (answer.status === 404) throw notFound("faucet_off", `${answer.url} has no faucet.`, "Ask its operator for NRN.");
  if (!isOk(answer)) throw refusal(node, answer);
  const named = v.safeParse(v.object({ tx_hash: TxHashSchema }), jsonOf(answer));
  return accepted(node, named.success ? named.output.tx_hash : "0x");
}
