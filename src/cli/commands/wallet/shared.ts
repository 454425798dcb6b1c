import { resolve } from "node:path";
import type { Context } from "../../../platform/context.js";
import { invalid } from "../../../platform/errors.js";
import { readBytes } from "../../../platform/read-file.js";
import { utf8 } from "../../../protocol/bytes.js";
import type { NewWallet } from "../../../sdk/wallet/create.js";
import { walletNames } from "../../../wallet/store.js";
import type { Argument, Option } from "../../command.js";
import type { View } from "../../output/view.js";

export const WALLET = {
  help: "The wallet (default: the current one)",
  optional: true,
  complete: "wallet",
} as const satisfies Argument;

/** The Go CLI's. */
export const PASSWORD_OPTION = {
  help: "The password",
  value: "password",
  hidden: true,
  secret: true,
} as const satisfies Option;

export function warnOfSecretFlag(ctx: Context, flag: string, instead: string): void {
  ctx.ui.warn(`Other users and your shell's history can see ${flag}. Prefer ${instead}.`);
}

export function withPasswordFlag(ctx: Context, password: string | undefined): Context {
  if (password === undefined) return ctx;
  warnOfSecretFlag(ctx, "--password", "--password-file or the prompt");
  return { ...ctx, givenPassword: () => Promise.resolve(password) };
}

/** The Go CLI's wallets have no names. */
export function unusedName(ctx: Context): string {
  const taken = new Set(walletNames(ctx).map((name) => name.toLowerCase()));
  let number = 1;
  while (taken.has(`wallet-${number}`)) number++;
  return `wallet-${number}`;
}

export function newWalletCard(verb: string, { name, address, balance }: NewWallet): View {
  return {
    kind: "card",
    title: `${verb} wallet ${name}`,
    fields: [
      ["Address", address],
      ["Balance", balance && `${balance} NRN`],
    ],
  };
}

/** A message given as text or as a file. A file's bytes are taken exactly as they are. */
export async function readMessage(
  ctx: Context,
  text: string | undefined,
  file: string | undefined,
): Promise<Uint8Array | undefined> {
  if (file === undefined) return text === undefined ? undefined : utf8(text);
  if (text !== undefined)
    throw invalid("conflicting_options", "The message is given as text and as a file.", "Keep one.");
  return file === "-" ? ctx.readStdin() : readBytes(resolve(ctx.cwd, file));
}
