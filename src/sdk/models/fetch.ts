import type { Context } from "../../platform/context.js";
import { fetchContent } from "../../plugins/fetch/content.js";
import { isOwnLedger, ledgerOf } from "../ledger.js";
import { getModel, type ModelInfo } from "./list.js";

/** `file` is the verified copy in the home's store. Copy it, and leave it as it is. */
export async function fetchModel(ctx: Context, reference: string): Promise<ModelInfo & { file: string }> {
  const model = await getModel(ctx, reference);
  const { contentHash: hash, locationHints: hints, name, version, size: maxBytes } = model;
  const { store } = await ledgerOf(ctx);
  const file = await fetchContent(ctx, {
    hash,
    hints,
    label: `${name}@${version}`,
    trusted: isOwnLedger(ctx),
    store,
    maxBytes,
  });
  return { ...model, file };
}
