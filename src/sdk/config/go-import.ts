import { existsSync } from "node:fs";
import { parse } from "node:path";
import type { Context } from "../../platform/context.js";
import { invalid, toKnirvError } from "../../platform/errors.js";
import { setSetting, storedSetting } from "../../platform/settings.js";
import { looksLikeAddress } from "../../protocol/address.js";
import { parseEndpoint } from "../../remote/http/service.js";
import { walletNames } from "../../wallet/store.js";
import { LOCAL, profileNames } from "../network/choice.js";
import { parseServiceName } from "../network/profile-file.js";
import { addNetwork } from "../network/profiles.js";
import { importWallet } from "../wallet/import.js";
import { type GoConfig, walletFilesIn } from "./go-config.js";

const IMPORTED_NETWORK = "imported";

/** One thing in the Go CLI's settings, and what became of it. `kept` means that ours was already there. */
export interface ImportedItem {
  kind: "network" | "service" | "wallet" | "setting";
  name: string;
  result: "imported" | "kept" | "skipped" | "failed";
  detail: string;
}

type Outcome = Pick<ImportedItem, "result" | "detail">;

/** One item's failure does not stop the others. */
async function attempt(
  kind: ImportedItem["kind"],
  name: string,
  work: () => Promise<Outcome> | Outcome,
): Promise<ImportedItem> {
  try {
    return { kind, name, ...(await work()) };
  } catch (cause) {
    const error = toKnirvError(cause);
    if (error.kind === "interrupted") throw error;
    return { kind, name, result: "failed", detail: `${error.message} ${error.hint}` };
  }
}

async function importNetwork(ctx: Context, { nodeUrl, services }: GoConfig): Promise<ImportedItem[]> {
  if (nodeUrl === undefined && services.length === 0) return [];
  if (profileNames(ctx).includes(IMPORTED_NETWORK)) {
    return [{ kind: "network", name: IMPORTED_NETWORK, result: "kept", detail: "A network has this name." }];
  }
  const urls = new Map<string, string>();
  const items: ImportedItem[] = [];
  for (const [name, url] of services) {
    const item = await attempt("service", name, () => {
      const service = parseServiceName(name);
      if (service === "node" && nodeUrl !== undefined) return { result: "skipped", detail: "node_url names the node." };
      urls.set(service, parseEndpoint(url));
      return { result: "imported", detail: `${service} at ${urls.get(service)}` };
    });
    items.push(item);
  }
  const network = await attempt("network", IMPORTED_NETWORK, async () => {
    const node = nodeUrl ?? urls.get("node") ?? urls.get("gateway");
    if (node === undefined) throw invalid("no_node", "The file names no node and no gateway.", "Add node_url to it.");
    const others = [...urls].filter(([name]) => name !== "node").map((pair) => pair.join("="));
    const added = await addNetwork(ctx, { name: IMPORTED_NETWORK, urls: [node], services: others });
    return { result: "imported", detail: added.urls.join(", ") };
  });
  return [network, ...items.filter(({ result }) => network.result === "imported" || result === "failed")];
}

async function importWallets(
  ctx: Context,
  folder: string,
  sourcePassword: string | undefined,
): Promise<ImportedItem[]> {
  let files: string[] = [];
  const listing = await attempt("wallet", folder, () => {
    if (existsSync(folder)) files = walletFilesIn(folder);
    return { result: "skipped", detail: "There are no wallet files there." };
  });
  const items = files.length === 0 ? [listing] : [];
  const local = { ...ctx, choices: { ...ctx.choices, node: undefined, profile: LOCAL } };
  for (const file of files) {
    const stem = parse(file)
      .name.replace(/[^\w.-]+/g, "-")
      .replace(/^[^A-Za-z0-9]+/, "");
    // The Go CLI may name a file after its address, which a wallet's name must not look like.
    const name = (stem === "" || looksLikeAddress(stem) ? `go-${stem.slice(-8)}` : stem).slice(0, 64);
    const item = await attempt("wallet", name, async () => {
      if (walletNames(ctx).includes(name))
        return { result: "kept", detail: `A wallet has this name, so ${file} was not read.` };
      return { result: "imported", detail: (await importWallet(local, { name, file, sourcePassword })).address };
    });
    items.push(item);
  }
  return items;
}

async function importAi(ctx: Context, { ai, hasApiKey }: GoConfig): Promise<ImportedItem[]> {
  const items: ImportedItem[] = [];
  for (const [key, value] of Object.entries(ai) as [keyof typeof ai, string | undefined][]) {
    if (value === undefined) continue;
    const item = await attempt("setting", key, async () => {
      if (storedSetting(ctx, key) !== undefined) return { result: "kept", detail: "It is already set." };
      if (key === "ai.baseUrl") parseEndpoint(value);
      await setSetting(ctx, key, value);
      return { result: "imported", detail: value };
    });
    items.push(item);
  }
  const detail = "Keys are never kept in settings. Put it in the provider's environment variable.";
  return hasApiKey ? [...items, { kind: "setting", name: "ai.api_key", result: "skipped", detail }] : items;
}

/** Copies what it can. It replaces nothing of ours, and changes none of the Go CLI's files. */
export async function importGoConfig(ctx: Context, config: GoConfig, sourcePassword?: string): Promise<ImportedItem[]> {
  return [
    ...(await importNetwork(ctx, config)),
    ...(await importAi(ctx, config)),
    ...(config.walletFolder === undefined ? [] : await importWallets(ctx, config.walletFolder, sourcePassword)),
  ];
}
