import type { Context } from "../../platform/context.js";
import { editJsonFile } from "../../platform/edit-json.js";
import { settingsPath } from "../../platform/settings.js";
import { walletNames } from "../../wallet/store.js";
import { ledgerOf } from "../ledger.js";

export interface Home {
  settings: string;
  data: string;
  chainId: string;
  verifierKey: string;
  wallets: string[];
}

/** Makes the settings file and the ledger where they are missing. It changes nothing that exists. */
export async function initHome(ctx: Context): Promise<Home> {
  await editJsonFile(ctx, settingsPath(ctx), () => []);
  const { chainId, verifierKey } = (await ledgerOf(ctx)).genesis;
  return { settings: settingsPath(ctx), data: ctx.paths.data, chainId, verifierKey, wallets: walletNames(ctx) };
}
