import { join } from "node:path";
import type { Context } from "../../platform/context.js";
import type { Descriptor } from "../../protocol/descriptor.js";
import { deriveUriId } from "../../protocol/uri.js";
import { ledgerOf } from "../ledger.js";

/** Where a service's graphs are, on the machine that runs its calls. */
export async function memoryFolder(ctx: Context, { id, owner }: Descriptor): Promise<string> {
  const { chainId } = (await ledgerOf(ctx)).genesis;
  return join(ctx.paths.data, "memory", deriveUriId(JSON.stringify([chainId, id, owner])));
}
