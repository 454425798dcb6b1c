import { send } from "../../ledger/send.js";
import { type Hooks, SAMPLING } from "../../mcp/hooks.js";
import type { Context } from "../../platform/context.js";
import type { Json } from "../../platform/json.js";
import { hashJson, type TxHash } from "../../protocol/hash.js";
import { encodePayload } from "../../protocol/payload.js";
import { INVOKE, type Invocation } from "../../protocol/record.js";
import { ledgerOf } from "../ledger.js";
import { senderOf } from "../sender.js";

/**
 * Records each use of a model that a server asks for during a call: the request before the model sees it, and the
 * response before the server does. Each costs the network's fee, and names the call's record.
 */
export function recordingSamples(
  ctx: Context,
  hooks: Hooks,
  call: { id: string; recordId?: TxHash | undefined },
): Hooks {
  async function record(request: Json, response?: Json): Promise<void> {
    const sender = await senderOf(ctx);
    const contextRecord: Invocation = {
      capabilityID: call.id.replace(/\.\w+$/, ".external"),
      interactionType: response === undefined ? "SAMPLING_REQUEST_SENT" : "SAMPLING_RESPONSE_RECEIVED",
      initiator: sender.signer.address,
      status: "success",
      inputHash: hashJson(request),
      outputHash: response === undefined ? undefined : hashJson(response),
      details: call.recordId && { call: call.recordId },
    };
    await send(await ledgerOf(ctx), sender, { type: INVOKE, payload: encodePayload({ contextRecord }) });
  }

  return {
    ...hooks,
    async ask(questions) {
      const samples = Object.entries(questions).filter(([, { method }]) => method === SAMPLING);
      for (const [, { params = {} }] of samples) await record(params);
      const answers = await hooks.ask(questions);
      for (const [key, { params = {} }] of samples) await record(params, answers[key] ?? null);
      return answers;
    },
  };
}
