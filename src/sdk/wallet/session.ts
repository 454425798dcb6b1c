import type { Context } from "../../platform/context.js";
import { failed, invalid, type KnirvError, messageOf } from "../../platform/errors.js";
import { keychainOf } from "../../platform/keychain.js";
import { formatTime } from "../../platform/time.js";
import type { Address } from "../../protocol/address.js";
import { keyOfSecret } from "../../wallet/secret.js";
import { endSession, sessionAddresses, startSession, unlockedUntil } from "../../wallet/session.js";
import { currentWallet, walletNamesByAddress } from "./choose.js";
import { openWallet, SIGNER_RESOURCES } from "./unlock.js";

const DEFAULT_UNLOCK_MS = 15 * 60_000;
const MAX_UNLOCK_MS = 7 * 86_400_000;

function noKeychain(reason: string): KnirvError {
  const hint =
    "Use an agent, which needs no password (knirv udc issue), or `knirv shell`, which asks once. Scripts can give --password-file.";
  return failed("no_keychain", `The wallet cannot stay unlocked: ${reason}.`, hint);
}

export async function unlockWallet(
  ctx: Context,
  request: { name?: string | undefined; forMs?: number | undefined } = {},
): Promise<{ name: string; address: Address; unlockedUntil: string }> {
  const { forMs = DEFAULT_UNLOCK_MS } = request;
  if (forMs > MAX_UNLOCK_MS)
    throw invalid("bad_duration", "A wallet stays unlocked for at most 7 days.", "Lower --for.");
  const wallet = currentWallet(ctx, request.name);
  const { address, account } = wallet.file;
  const keychain = await keychainOf(ctx);
  if (!keychain) throw noKeychain("no keychain is running here (on Linux it needs libsecret and a D-Bus session)");
  const { secret } = await openWallet(ctx, wallet);
  const until = ctx.now() + forMs;
  await startSession(ctx, keychain, { address, key: keyOfSecret(secret, account), until }).catch((error: unknown) => {
    throw error instanceof Error && error.name === "KnirvError"
      ? error
      : noKeychain(`the keychain said "${messageOf(error)}"`);
  });
  return { name: wallet.name, address, unlockedUntil: formatTime(until) };
}

/** Locks one wallet, or all of them. `locked` names those that were unlocked through the keychain. */
export async function lockWallets(ctx: Context, name?: string): Promise<{ locked: string[] }> {
  const only = name === undefined ? undefined : currentWallet(ctx, name).file.address;
  const addresses = only === undefined ? sessionAddresses(ctx) : [only];
  const unlocked = addresses.filter((address) => unlockedUntil(ctx, address) !== undefined);
  for (const address of addresses) await endSession(ctx, address);
  await ctx.resources.release(SIGNER_RESOURCES + (only ?? ""));
  const names = walletNamesByAddress(ctx);
  return { locked: unlocked.map((address) => names.get(address) ?? address) };
}
