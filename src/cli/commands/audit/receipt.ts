import { resolve } from "node:path";
import { isObject } from "../../../platform/json.js";
import { readJson } from "../../../platform/read-document.js";
import { RECEIPT_FORMAT } from "../../../protocol/receipt.js";
import { isOpen } from "../../../protocol/record.js";
import { createReceipt } from "../../../sdk/audit/receipt.js";
import { ledgerOf } from "../../../sdk/ledger.js";
import { command } from "../../command.js";
import { safeJson } from "../../output/safe-text.js";
import { FORCE_OPTION, saveFile } from "../../save.js";
import { RECORD_ID } from "./shared.js";

/** A receipt of this chain can be made again, so replacing one loses nothing. */
function isReceiptOf(chainId: string, path: string): boolean {
  try {
    const existing = path.startsWith("/dev/") ? null : readJson(path);
    return isObject(existing) && existing.format === RECEIPT_FORMAT && existing.chainId === chainId;
  } catch {
    return false;
  }
}

export default command({
  details:
    "A receipt holds hashes, and never the call's input or output. Anyone with the node's verifier key can check it.",
  args: { recordId: RECORD_ID },
  options: {
    out: { help: "Write it to this file (default: print it)", value: "file", short: "o", complete: "file" },
    force: FORCE_OPTION,
  },
  examples: ["knirv audit receipt <recordId> --out receipt.json"],
  async run({ ctx, args, options }) {
    const receipt = await createReceipt(ctx, args.recordId);
    if (isOpen(receipt.record)) ctx.ui.warn("The call has not finished, so this receipt proves only that it started.");
    if (options.out === undefined) return receipt;
    const force = options.force || isReceiptOf(receipt.chainId, resolve(ctx.cwd, options.out));
    const file = saveFile(ctx, options.out, safeJson(receipt), { force });
    return { file, recordId: receipt.record.id, verifierKey: (await ledgerOf(ctx)).genesis.verifierKey };
  },
  view: (result, { options }) =>
    "file" in result
      ? {
          kind: "note",
          text: `Wrote ${result.file}\nCheck it anywhere: knirv audit verify ${options.out} --key ${result.verifierKey}`,
        }
      : { kind: "json", value: result },
});
