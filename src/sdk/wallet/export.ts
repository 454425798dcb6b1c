import { requireConsent } from "../../platform/consent.js";
import type { Context } from "../../platform/context.js";
import { invalid } from "../../platform/errors.js";
import type { Address } from "../../protocol/address.js";
import { toHex } from "../../protocol/bytes.js";
import { writeEthereumKeystore } from "../../wallet/formats/ethereum.js";
import { keyOfSecret, sealSecret } from "../../wallet/secret.js";
import { currentWallet } from "./choose.js";
import { requirePassword } from "./password.js";
import { openWallet } from "./unlock.js";

export const EXPORT_FORMATS = ["mnemonic", "hex", "vault", "keystore"] as const;

export interface ExportRequest {
  name?: string | undefined;
  format: (typeof EXPORT_FORMATS)[number];
  /** For a vault or a keystore, in place of the wallet's own. */
  newPassword?: string | undefined;
}

export interface ExportedWallet {
  name: string;
  address: Address;
  format: ExportRequest["format"];
  /** Secret, for `mnemonic` and `hex`. */
  content: string;
}

export async function exportWallet(
  ctx: Context,
  { name: wanted, format, newPassword }: ExportRequest,
): Promise<ExportedWallet> {
  const wallet = currentWallet(ctx, wanted);
  const {
    name,
    file: { address, account },
  } = wallet;
  if (format === "mnemonic" || format === "hex") {
    if (newPassword !== undefined) {
      throw invalid("conflicting_options", `A ${format} export has no password.`, "Choose --format vault or keystore.");
    }
    await requireConsent(ctx, `reveal the ${format === "hex" ? "private key" : "recovery phrase"} of wallet ${name}`);
  }
  const { secret, password: own } = await openWallet(ctx, wallet);
  const password = newPassword === undefined ? own : requirePassword(newPassword, "the export");
  const exported = (content: string): ExportedWallet => ({ name, address, format, content });

  if (format === "hex") return exported(toHex(keyOfSecret(secret, account)));
  if (format === "keystore") return exported(writeEthereumKeystore(keyOfSecret(secret, account), password, ctx.random));
  if (account !== 0)
    ctx.ui.warn(`${name} is account ${account} of its recovery phrase. Import it with: --account ${account}`);
  if (format === "vault") return exported(await sealSecret(ctx, secret, password));
  if ("mnemonic" in secret) return exported(secret.mnemonic);
  throw invalid(
    "no_mnemonic",
    `${name} was imported from a key, so it has no recovery phrase.`,
    "Choose another --format.",
  );
}
