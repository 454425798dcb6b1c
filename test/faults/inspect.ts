import { expect } from "vitest";
import type { Context } from "../../src/platform/context.js";
import { createResources } from "../../src/platform/resources.js";
import { parseAmount } from "../../src/protocol/amount.js";
import { closeRecord } from "../../src/sdk/audit/close.js";
import { listRecords } from "../../src/sdk/audit/records.js";
import { getNodeInfo, verifyNode } from "../../src/sdk/node/info.js";
import { openWallet } from "../../src/sdk/wallet/unlock.js";
import { readWallet, walletNames } from "../../src/wallet/store.js";
import { contextFor } from "../support/context.js";
import type { Home } from "../support/home.js";

/** Opens the home afresh, as the next command would, and closes it again. */
export async function visit<T>(user: Home, look: (ctx: Context) => Promise<T>, overrides = {}): Promise<T> {
  const resources = createResources();
  return look(contextFor(user, { resources, ...overrides })).finally(() => resources.release());
}

/** Files that have been opened. A key derivation is slow, and the same bytes give the same result. */
const opened = new Set<string>();

/** The ledger replays, and every wallet opens. */
export async function expectSound(ctx: Context): Promise<void> {
  expect(await verifyNode(ctx)).toMatchObject({ valid: true });
  for (const name of walletNames(ctx)) {
    const wallet = readWallet(ctx, name);
    if (!opened.has(JSON.stringify(wallet.file))) await openWallet(ctx, wallet);
    opened.add(JSON.stringify(wallet.file));
  }
}

/** Escrow holds exactly the open calls' prices, and closing them empties it. Returns how many there were. */
export async function refundOpenCalls(ctx: Context): Promise<number> {
  const open = await listRecords(ctx, { status: "pending", limit: 1000 });
  const escrow = async () => parseAmount((await getNodeInfo(ctx)).supply.escrow);
  expect(await escrow()).toBe(open.reduce((sum, { gasFeeNRN }) => sum + parseAmount(gasFeeNRN), 0n));
  for (const { id } of open) await closeRecord(ctx, id);
  expect(await escrow()).toBe(0n);
  return open.length;
}
