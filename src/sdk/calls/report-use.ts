import { send } from "../../ledger/send.js";
import type { Context } from "../../platform/context.js";
import { denied } from "../../platform/errors.js";
import type { Json } from "../../platform/json.js";
import { formatAmount } from "../../protocol/amount.js";
import { hashJson, type TxHash } from "../../protocol/hash.js";
import { encodePayload } from "../../protocol/payload.js";
import { type CallInteraction, INVOKE, type Invocation } from "../../protocol/record.js";
import { findCapability } from "../capabilities/find.js";
import { ledgerOf } from "../ledger.js";
import { senderOf } from "../sender.js";

export interface Use {
  /** An id, a name or a URI, with an optional `@version`. */
  capability: string;
  interaction: CallInteraction;
  input: Json;
  output?: Json | undefined;
  /** Base units. The chain's own unless given. */
  fee?: bigint | undefined;
  /** Base units. A dearer call is refused. */
  maxPrice?: bigint | undefined;
}

/** Records and pays, in one step, for a call that the caller says it made itself. Nothing is run. */
export async function reportUse(ctx: Context, use: Use): Promise<{ recordId: TxHash; price: bigint }> {
  const { id, version, owner, gasFeeNRN: price } = (await findCapability(ctx, use.capability)).descriptor;
  if (price > (use.maxPrice ?? price)) {
    throw denied(
      "price_too_high",
      `${id} costs ${formatAmount(price)} NRN, which is over the limit.`,
      "Raise the limit.",
    );
  }
  const sender = await senderOf(ctx);
  const contextRecord: Invocation = {
    capabilityID: id,
    capabilityVersion: version,
    interactionType: use.interaction,
    initiator: sender.signer.address,
    status: "success",
    inputHash: hashJson(use.input),
    outputHash: use.output === undefined ? undefined : hashJson(use.output),
    gasFeeNRN: price,
  };
  const intent = { type: INVOKE, to: owner, value: price, fee: use.fee, payload: encodePayload({ contextRecord }) };
  return { recordId: (await send(await ledgerOf(ctx), sender, intent)).txHash, price };
}
