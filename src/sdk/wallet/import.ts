import { resolve } from "node:path";
import type { Context } from "../../platform/context.js";
import { codeOf, denied, invalid } from "../../platform/errors.js";
import { MIB } from "../../platform/limits.js";
import { decodeText, readText } from "../../platform/read-file.js";
import { detectKey, type KeySource, type SourceFormat } from "../../wallet/formats/detect.js";
import type { Secret } from "../../wallet/secret.js";
import { requireFreeName } from "../../wallet/store.js";
import { checkAccount, type NewWallet, saveWallet } from "./create.js";
import { newPassword, withPassword } from "./password.js";

export const MAX_KEY_FILE_BYTES = MIB;

export interface ImportRequest {
  name: string;
  /** A path, or `-` for standard input. With neither this nor `text`, the key is asked for. */
  file?: string | undefined;
  /** What such a file would hold. */
  text?: string | undefined;
  /** The file's password, if it is not the one that the new wallet gets. */
  sourcePassword?: string | undefined;
  account?: number | undefined;
}

async function readSource(ctx: Context, { file, text }: ImportRequest): Promise<[text: string, source: string]> {
  if (text !== undefined) return [text, "The key"];
  if (file === "-") return [decodeText(await ctx.readStdin(), "Standard input"), "Standard input"];
  if (file !== undefined) return [readText(resolve(ctx.cwd, file), MAX_KEY_FILE_BYTES), resolve(ctx.cwd, file)];
  if (ctx.ui.prompts) return [await ctx.ui.prompts.password("Recovery phrase or private key"), "What you typed"];
  throw invalid("missing_option", "There is no key to import.", "Give --file <file>, or --file - for standard input.");
}

async function openSource(ctx: Context, key: KeySource, source: string, password: string | undefined): Promise<Secret> {
  if ("secret" in key) return key.secret;
  const open = async (one: string): Promise<Secret> => key.open(one);
  if (password !== undefined) return open(password);
  const unlessWrong = (error: unknown): undefined => {
    if (codeOf(error) !== "wrong_password") throw error;
    return undefined;
  };
  // The Go CLI takes an empty password, and many of its wallets have one.
  const secret =
    (key.format === "go-keystore" ? await open("").catch(unlessWrong) : undefined) ??
    (await withPassword(ctx, source, open).catch(unlessWrong));
  if (secret) return secret;
  const hint = "If the file's password is not the new wallet's, give it with --source-password-file <file>.";
  throw denied("wrong_password", `The password does not open ${source}.`, hint);
}

/** Detects the format, and seals the key as a new wallet. The source is left as it is. */
export async function importWallet(
  ctx: Context,
  request: ImportRequest,
): Promise<NewWallet & { format: SourceFormat }> {
  const { name } = request;
  requireFreeName(ctx, name);
  const [text, source] = await readSource(ctx, request);
  const key = detectKey(text, source);
  const secret = await openSource(ctx, key, source, request.sourcePassword);
  const account = checkAccount(secret, request.account ?? key.account ?? 0);
  const password = await newPassword(ctx, `wallet ${name}`);
  return { ...(await saveWallet(ctx, { name, secret, account, password })), format: key.format };
}
