import type { Context } from "../../platform/context.js";
import { parseAmount } from "../../protocol/amount.js";
import { draftPlugin } from "../plugins/draft.js";
import { type Published, publishDescriptor } from "./publish.js";

export interface RegisterRequest {
  /** A plugin's folder or package. */
  source: string;
  /** NRN for each call. Free unless given. */
  price?: string | undefined;
}

export async function registerCapability(ctx: Context, request: RegisterRequest): Promise<Published> {
  const gasFeeNRN = request.price === undefined ? undefined : parseAmount(request.price);
  return publishDescriptor(ctx, { ...(await draftPlugin(ctx, request.source)), gasFeeNRN });
}
