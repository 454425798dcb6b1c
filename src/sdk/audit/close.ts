import type { Context } from "../../platform/context.js";
import type { ShownRecord } from "../../protocol/record.js";
import { submitCompletion } from "../calls/escrow.js";
import { ledgerOf } from "../ledger.js";
import { senderOf } from "../sender.js";
import { getRecord } from "./records.js";

/** Closes a call that never finished as failed, which refunds its price to whoever paid it. */
export async function closeRecord(ctx: Context, recordId: string): Promise<ShownRecord> {
  const { id } = await getRecord(ctx, recordId);
  await submitCompletion(await ledgerOf(ctx), await senderOf(ctx), {
    recordId: id,
    status: "failed",
    error: "abandoned",
  });
  return getRecord(ctx, id);
}
