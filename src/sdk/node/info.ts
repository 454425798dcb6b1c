import type { Ledger, VerifiedLog } from "../../ledger/ledger.js";
import { headQuery, supplyQuery } from "../../ledger/queries/log.js";
import type { Context } from "../../platform/context.js";
import { formatTime } from "../../platform/time.js";
import type { Address } from "../../protocol/address.js";
import { formatAmount } from "../../protocol/amount.js";
import { toBase64 } from "../../protocol/bytes.js";
import { parseVerifierKey, verifyCheckpoint } from "../../protocol/checkpoint.js";
import { ledgerOf } from "../ledger.js";
import type { Place } from "./storage.js";

export interface NodeInfo extends VerifiedLog {
  chainId: string;
  verifierKey: string;
  time: string;
  operator: Address;
  fee: string;
  supply: { minted: string; escrow: string; burned: string };
  checkpoint: string;
  location: string;
}

export async function getNodeInfo(ctx: Context): Promise<NodeInfo> {
  const ledger = await ledgerOf(ctx);
  const { chainId, verifierKey, operator, fee } = ledger.genesis;
  const { height, time, checkpoint } = await ledger.read(headQuery, {});
  const { minted, escrow, burned } = await ledger.read(supplyQuery, {});
  const { size, root } = verifyCheckpoint(checkpoint, parseVerifierKey(verifierKey));
  return {
    chainId,
    height,
    verifierKey,
    entries: size,
    root: toBase64(root),
    time: formatTime(time),
    operator,
    fee: formatAmount(fee),
    supply: { minted: formatAmount(minted), escrow: formatAmount(escrow), burned: formatAmount(burned) },
    checkpoint,
    location: ledger.location,
  };
}

export async function verifyLedger(ctx: Context, ledger: Ledger, key?: string): Promise<VerifiedLog> {
  const verifierKey = key === undefined ? undefined : parseVerifierKey(key).text;
  const progress = ctx.ui.progress("Replaying the log");
  const onProgress = (done: number, total: number): void => progress.update(done, total);
  return ledger.verify({ verifierKey, signal: ctx.signal, onProgress }).finally(() => progress.finish());
}

/** Verifies the chosen network's ledger, or the one in a database. */
export async function verifyNode(
  ctx: Context,
  options: Place & { key?: string | undefined } = {},
): Promise<{ valid: true; chainId: string } & VerifiedLog> {
  const isChosen = options.database === undefined && options.keyFile === undefined;
  const ledger = await (isChosen ? ledgerOf(ctx) : (await import("./storage.js")).storedLedger(ctx, options));
  return { valid: true, chainId: ledger.genesis.chainId, ...(await verifyLedger(ctx, ledger, options.key)) };
}
