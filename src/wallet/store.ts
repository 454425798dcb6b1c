import { rmSync } from "node:fs";
import { join } from "node:path";
import * as v from "valibot";
import type { Context } from "../platform/context.js";
import { codeOf, invalid, type KnirvError, notFound, toKnirvError, unverified } from "../platform/errors.js";
import { readJson } from "../platform/read-document.js";
import { parseShape } from "../platform/shape.js";
import { didYouMean } from "../platform/suggest.js";
import { syncFolder, writeAtomically } from "../platform/write-file.js";
import { AddressSchema } from "../protocol/address.js";
import { CountSchema } from "../protocol/amount.js";
import { agentNames } from "./agents.js";
import { checkName, namesIn, sameName } from "./names.js";

export const WALLET_FORMAT = "knirv.wallet.v1";

const WalletFileSchema = v.looseObject({
  format: v.literal(WALLET_FORMAT),
  address: AddressSchema,
  publicKey: v.string(),
  /** The last step of the derivation path. */
  account: CountSchema,
  createdAt: v.string(),
  vault: v.string(),
});

/** The public part is in the clear, so that reading a balance needs no password. */
export type WalletFile = v.InferOutput<typeof WalletFileSchema>;

export interface StoredWallet {
  name: string;
  path: string;
  file: WalletFile;
}

function folderOf(ctx: Context): string {
  return join(ctx.paths.data, "wallets");
}

function walletPath(ctx: Context, name: string): string {
  return join(folderOf(ctx), `${name}.json`);
}

export function walletNames(ctx: Context): string[] {
  return namesIn(folderOf(ctx));
}

function walletExists(name: string): KnirvError {
  return invalid("wallet_exists", `There is already a wallet called ${name}.`, "Choose another name.");
}

export function requireFreeName(ctx: Context, name: string): void {
  checkName("wallet", name);
  const taken = sameName(name, walletNames(ctx));
  if (taken !== undefined) throw walletExists(taken);
  const agent = sameName(name, agentNames(ctx));
  if (agent !== undefined)
    throw invalid("name_taken", `There is already an agent called ${agent}.`, "Choose another name.");
}

export function damagedWallet(path: string, problem: string): KnirvError {
  const hint = "Restore the file from a backup, or import its recovery phrase under another name.";
  return unverified("wallet_damaged", `The wallet file ${path} is damaged: ${problem}.`, hint);
}

export function readWallet(ctx: Context, name: string): StoredWallet {
  const names = walletNames(ctx);
  if (!names.includes(name)) {
    const next = names.length > 0 ? "List them with: knirv wallet list" : "Create one with: knirv wallet create <name>";
    throw notFound("wallet_not_found", `There is no wallet called "${name}".`, didYouMean(name, names, next));
  }
  const path = walletPath(ctx, name);
  try {
    return {
      name,
      path,
      file: parseShape(WalletFileSchema, readJson(path), (problem) => damagedWallet(path, problem)),
    };
  } catch (error) {
    throw toKnirvError(error).kind === "invalid" ? damagedWallet(path, "it is cut short or is not JSON") : error;
  }
}

function serialize(file: WalletFile): string {
  return `${JSON.stringify(file, null, 2)}\n`;
}

/** Never replaces a wallet, even when two processes race for one name. */
export function addWallet(ctx: Context, name: string, file: WalletFile): StoredWallet {
  requireFreeName(ctx, name);
  const path = walletPath(ctx, name);
  try {
    writeAtomically(path, serialize(file));
  } catch (error) {
    throw codeOf(error) === "file_exists" ? walletExists(name) : error;
  }
  return { name, path, file };
}

export function replaceWallet(ctx: Context, name: string, file: WalletFile): void {
  writeAtomically(walletPath(ctx, name), serialize(file), { replace: true });
}

export function deleteWallet(ctx: Context, name: string): void {
  rmSync(walletPath(ctx, name));
  syncFolder(folderOf(ctx));
}
