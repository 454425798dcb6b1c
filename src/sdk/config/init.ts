import { resolve } from "node:path";
import type { Context } from "../../platform/context.js";
import { editJsonFile } from "../../platform/edit-json.js";
import { settingsPath } from "../../platform/settings.js";
import { walletNames } from "../../wallet/store.js";
import { ledgerOf } from "../ledger.js";
import { findGoConfig, readGoConfig } from "./go-config.js";
import type { ImportedItem } from "./go-import.js";

export interface Home {
  settings: string;
  data: string;
  chainId: string;
  verifierKey: string;
  wallets: string[];
  /** Present when the Go CLI's settings were imported. */
  imported?: ImportedItem[];
}

export interface InitOptions {
  /** Whether to import the Go CLI's settings. Without it, they are offered if they exist. */
  import?: boolean | undefined;
  /** Their file, if it is not `~/.knirv.yaml`. Naming one imports it. */
  from?: string | undefined;
  /** The password of its wallets, if it is not the one that they get here. */
  sourcePassword?: string | undefined;
}

async function fileToImport(ctx: Context, options: InitOptions): Promise<string | undefined> {
  if (options.from !== undefined) return resolve(ctx.cwd, options.from);
  const file = findGoConfig(ctx);
  if (options.import) return file ?? resolve(ctx.paths.userHome, ".knirv.yaml");
  if (file === undefined || options.import === false) return undefined;
  const question = `Import the Go CLI's network, wallets and model settings from ${file}?`;
  if (ctx.choices.yes || (await ctx.ui.prompts?.confirm(question))) return file;
  ctx.ui.notice(`The Go CLI's settings are in ${file}. Import them with: knirv init --import`);
  return undefined;
}

/** Makes the settings file and the ledger where they are missing. It changes nothing that exists. */
export async function initHome(ctx: Context, options: InitOptions = {}): Promise<Home> {
  await editJsonFile(ctx, settingsPath(ctx), () => []);
  const { chainId, verifierKey } = (await ledgerOf(ctx)).genesis;
  const file = await fileToImport(ctx, options);
  const config = file === undefined ? undefined : await readGoConfig(ctx, file);
  const imported =
    config && (await (await import("./go-import.js")).importGoConfig(ctx, config, options.sourcePassword));
  const wallets = walletNames(ctx);
  return {
    settings: settingsPath(ctx),
    data: ctx.paths.data,
    chainId,
    verifierKey,
    wallets,
    ...(imported && { imported }),
  };
}
