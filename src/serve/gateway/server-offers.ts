import { UriTemplate } from "@modelcontextprotocol/server";
import { capabilityQuery } from "../../ledger/queries/capabilities.js";
import type { Connection } from "../../mcp/connection.js";
import { withoutTasks } from "../../mcp/tasks.js";
import type { Context } from "../../platform/context.js";
import { isObject, type JsonObject, textOf } from "../../platform/json.js";
import { formatAmount } from "../../protocol/amount.js";
import { capabilityIdOf, type Descriptor, externalIdOf } from "../../protocol/descriptor.js";
import type { Callable } from "../../sdk/calls/callable.js";
import { runCall } from "../../sdk/calls/invoke.js";
import { limitsOf } from "../../sdk/calls/limits.js";
import { PRICE_KEY } from "../../sdk/hosting/wire.js";
import { isOwnLedger, ledgerOf } from "../../sdk/ledger.js";
import { runItem, serverCallables } from "../../sdk/servers/callable.js";
import { type ItemKind, nameAll, TRAITS } from "../../sdk/servers/items.js";
import { type Pin, pinOf } from "../../sdk/servers/pin.js";
import { payerOf } from "../../sdk/sender.js";
import type { GatewayChoices, Offer } from "./offer.js";
import { forwarded } from "./registry-offers.js";
import { withMeta, withReceipt } from "./results.js";

/** A server behind the gateway. */
export interface Behind {
  ctx: Context;
  choices: GatewayChoices;
  connection: Connection;
  /** Whether it was told that it may ask questions. */
  mayAsk: boolean;
}

export interface ServerOffer extends Offer {
  /** The server's own name for it. */
  alias: string;
}

/** Anyone can register any id on a shared ledger. Only the payer's own registration may put a price on their server. */
async function registration(ctx: Context, id: string): Promise<{ descriptor: Descriptor; pin: Pin } | undefined> {
  const descriptor = (await (await ledgerOf(ctx)).read(capabilityQuery, { id }))?.descriptor;
  if (!descriptor) return undefined;
  const pin = (isOwnLedger(ctx) || descriptor.owner === (await payerOf(ctx))) && pinOf(descriptor);
  return pin ? { descriptor, pin } : undefined;
}

/** An item that is not registered is free, and is recorded as `<server>-<item>.external`. */
function itemOffer(
  { ctx, choices, connection, mayAsk }: Behind,
  [kind, name, item]: [ItemKind, string, JsonObject],
  registered?: { descriptor: Descriptor; pin: Pin },
): ServerOffer {
  const descriptor = registered?.descriptor ?? { id: externalIdOf(name), name, gasFeeNRN: 0n };
  const [{ id }, price, alias] = [descriptor, formatAmount(descriptor.gasFeeNRN), textOf(item, "name") ?? name];
  const pinned = registered && serverCallables(registered.descriptor);
  const plain = (own: Context): Callable => ({
    prepare: async (input) => ({
      interaction: TRAITS[kind].interaction,
      run: (terms) => runItem(own, { id, connection, kind, item, input }, terms),
    }),
  });
  // A model is shown the definition that was registered, and never one that has changed since.
  const shown = registered ? withMeta(registered.pin.definition, { [PRICE_KEY]: price }) : item;
  return {
    kind,
    id,
    price,
    alias,
    definition: { ...withoutTasks(shown), name: choices.servers.length > 1 ? name : alias },
    async call(params, line) {
      const own = { ...ctx, signal: line.signal };
      const callable = pinned?.(own, { connection }) ?? plain(own);
      const location: JsonObject = registered ? {} : { uri: item.uri ?? "" };
      const subject = kind === "resources" && { input: location };
      const hooks = mayAsk ? line : { ...line, inTurn: undefined };
      const called = await runCall(own, descriptor, callable, { ...choices, ...forwarded(params), ...subject, hooks });
      return withReceipt(isObject(called.output) ? called.output : {}, called);
    },
    async complete({ ref, argument = {}, context }, { signal }) {
      if (!connection.capabilities.completions) return { completion: { values: [] } };
      const params = {
        ref: kind === "prompts" ? { type: "ref/prompt", name: alias } : (ref ?? {}),
        argument,
        ...(context && { context }),
      };
      return connection.request("completion/complete", params, { signal, timeoutMs: limitsOf(ctx, choices).timeoutMs });
    },
    watch: () => connection.watchResource(textOf(item, "uri") ?? ""),
  };
}

export async function serverOffers(
  behind: Behind,
  kind: ItemKind,
  items: readonly JsonObject[],
): Promise<ServerOffer[]> {
  const offers: ServerOffer[] = [];
  for (const [name, item] of nameAll(behind.connection.name, kind, items)) {
    const registered = await registration(behind.ctx, capabilityIdOf(name, TRAITS[kind].type));
    offers.push(itemOffer(behind, [kind, name, item], registered));
  }
  return offers;
}

export function fitsTemplate({ uriTemplate }: JsonObject, uri: string): boolean {
  try {
    return uriTemplate === uri || new UriTemplate(uriTemplate as string).match(uri) !== null;
  } catch {
    return false;
  }
}

/** A resource that is in no list goes by its template's name, or else as `<server>-resource`. */
export function unlistedOffer(behind: Behind, uri: string, template: JsonObject = {}): ServerOffer {
  const item = { uri, name: textOf(template, "name") ?? "resource" };
  const [[name] = [""]] = nameAll(behind.connection.name, "resources", [item]);
  return itemOffer(behind, ["resources", name, item]);
}
