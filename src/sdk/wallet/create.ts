import { accountQuery } from "../../ledger/queries/accounts.js";
import type { Context } from "../../platform/context.js";
import { invalid, messageOf } from "../../platform/errors.js";
import type { Address } from "../../protocol/address.js";
import { formatAmount, NRN } from "../../protocol/amount.js";
import { toBase64 } from "../../protocol/bytes.js";
import { mnemonicFromEntropy } from "../../wallet/mnemonic.js";
import { sealSecret, type Secret, signerOfSecret } from "../../wallet/secret.js";
import { addWallet, requireFreeName, WALLET_FORMAT } from "../../wallet/store.js";
import { isLocalNetwork, ledgerOf } from "../ledger.js";
import { readableWallets } from "./choose.js";
import { newPassword } from "./password.js";

const WELCOME_GRANT = 1000n * NRN;

export interface NewWallet {
  name: string;
  address: Address;
  /** Present where the network funded the wallet. */
  balance?: string;
}

/** The wallet is already saved, so a ledger that cannot pay is a warning: the phrase must still be shown. */
async function welcome(ctx: Context, address: Address): Promise<{ balance?: string }> {
  if (!isLocalNetwork(ctx)) return {};
  try {
    const ledger = await ledgerOf(ctx);
    await ledger.faucet(address, WELCOME_GRANT);
    return { balance: formatAmount((await ledger.read(accountQuery, { address })).balance) };
  } catch (error) {
    ctx.ui.warn(`The wallet is saved, but has no NRN until you run \`knirv nrn faucet\`. ${messageOf(error)}`);
    return {};
  }
}

export function checkAccount(secret: Secret, account: number): number {
  if (account !== 0 && !("mnemonic" in secret)) {
    throw invalid("no_mnemonic", "A single key has no further accounts.", "Use a wallet that has a recovery phrase.");
  }
  if (Number.isInteger(account) && account >= 0 && account < 2 ** 31) return account;
  throw invalid("bad_account", `There is no account ${account}.`, "Give a whole number below 2147483648.");
}

/** The oldest wallet is the default, so a clock that has stepped back must not make a new one seem older. */
function creationTime(ctx: Context): string {
  const others = readableWallets(ctx).map(({ file }) => Date.parse(file.createdAt) + 1);
  return new Date(Math.max(ctx.now(), ...others.filter((time) => time < Date.UTC(9999)))).toISOString();
}

/** Seals a secret as a new wallet, and funds it on the local network. */
export async function saveWallet(
  ctx: Context,
  wallet: { name: string; secret: Secret; account: number; password: string },
): Promise<NewWallet> {
  const { name, secret, account, password } = wallet;
  const { address, publicKey } = signerOfSecret(secret, account);
  const vault = await sealSecret(ctx, secret, password);
  const createdAt = creationTime(ctx);
  addWallet(ctx, name, { format: WALLET_FORMAT, address, publicKey: toBase64(publicKey), account, createdAt, vault });
  return { name, address, ...(await welcome(ctx, address)) };
}

/** The result holds the recovery phrase. A front shows it only on a terminal or when asked to. */
export async function createWallet(ctx: Context, name: string): Promise<NewWallet & { mnemonic: string }> {
  requireFreeName(ctx, name);
  const password = await newPassword(ctx, `wallet ${name}`);
  const mnemonic = mnemonicFromEntropy(ctx.random(32));
  return { ...(await saveWallet(ctx, { name, secret: { mnemonic }, account: 0, password })), mnemonic };
}
