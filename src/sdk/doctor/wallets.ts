import type { Context } from "../../platform/context.js";
import { codeOf } from "../../platform/errors.js";
import { keychainOf } from "../../platform/keychain.js";
import { getSetting } from "../../platform/settings.js";
import { addressOf } from "../../protocol/address.js";
import { fromBase64 } from "../../protocol/bytes.js";
import { agentNames, damagedAgent, readAgent } from "../../wallet/agents.js";
import { signerOfSecret } from "../../wallet/secret.js";
import { damagedWallet, readWallet, walletNames } from "../../wallet/store.js";
import { parseVault } from "../../wallet/vault.js";
import { openWallet } from "../wallet/unlock.js";
import { examine, ok, orElse, problem, type Result, warning } from "./finding.js";

async function checkWallet(ctx: Context, name: string): Promise<Result[]> {
  const wallet = readWallet(ctx, name);
  const { publicKey, address, vault } = wallet.file;
  if (addressOf(fromBase64(publicKey) ?? new Uint8Array()) !== address)
    throw damagedWallet(wallet.path, "its address is not that of its public key");
  parseVault(vault, `wallet ${name}`);
  if ((await ctx.givenPassword()) === undefined) return [ok(`Wallet ${name} is whole. Give its password to try it.`)];
  try {
    await openWallet(ctx, wallet);
    return [ok(`Wallet ${name} opens.`)];
  } catch (error) {
    if (codeOf(error) !== "wrong_password") throw error;
    const fix = "If it has no other password, its vault is altered: import its recovery phrase under another name.";
    return [warning("wrong_password", `The given password does not open wallet ${name}.`, fix)];
  }
}

function checkAgent(ctx: Context, name: string): Result[] {
  const { privateKey, address } = readAgent(ctx, name);
  if (signerOfSecret({ privateKey }, 0).address !== address) throw damagedAgent(ctx, name);
  return [ok(`The key of agent ${name} is whole.`)];
}

function checkDefault(ctx: Context): Result[] {
  const chosen = getSetting(ctx, "wallet");
  if (chosen === undefined || walletNames(ctx).includes(chosen)) return [];
  const fix = "Choose another with `knirv wallet use <name>`, or run: knirv config unset wallet";
  return [problem("wallet_not_found", `The default wallet, ${chosen}, does not exist.`, fix)];
}

export async function checkWallets(ctx: Context): Promise<Result[]> {
  const looks = [
    ...walletNames(ctx).map((name) => () => checkWallet(ctx, name)),
    ...agentNames(ctx).map((name) => () => checkAgent(ctx, name)),
    () => checkDefault(ctx),
  ];
  const results: Result[] = [];
  // In turn, because each key derivation takes 64 MiB.
  for (const look of looks) results.push(...(await examine(ctx, look)));
  return orElse(results, "There is no wallet yet.");
}

export async function checkKeychain(ctx: Context): Promise<Result[]> {
  if (ctx.env.KNIRV_KEYCHAIN === "off") return [ok("The keychain is turned off by KNIRV_KEYCHAIN.")];
  if (await keychainOf(ctx)) return [ok("The keychain answers.")];
  const remedy =
    ctx.platform === "linux" ? "install libsecret and run gnome-keyring or KWallet" : "unlock the keychain";
  const fix = `Give passwords with --password-file or KNIRV_PASSWORD, or ${remedy}.`;
  return [warning("no_keychain", "No keychain answers, so `knirv wallet unlock` cannot be used.", fix)];
}
