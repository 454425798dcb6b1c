import { ProtocolError, ProtocolErrorCode, ResourceNotFoundError } from "@modelcontextprotocol/server";
import { matchesQuery } from "../../ledger/queries/capabilities.js";
import { type JsonObject, textOf } from "../../platform/json.js";
import { didYouMean } from "../../platform/suggest.js";
import { notOffered } from "../../sdk/gateway/access.js";
import { ledgerOf } from "../../sdk/ledger.js";
import { ITEM_KINDS, type ItemKind } from "../../sdk/servers/items.js";
import { buildCatalog, type Catalog, rememberLast } from "./catalog.js";
import type { Desk } from "./desk.js";
import type { Offer } from "./offer.js";
import { searchOffers } from "./search-offers.js";
import { fitsTemplate, type ServerOffer, unlistedOffer } from "./server-offers.js";
import type { Upstream } from "./upstream.js";

/** What the hosts with one set of capabilities are offered. A server lists other tools for a host that can answer it. */
export interface View {
  upstreams: readonly Upstream[];
  list(kind: ItemKind): Promise<JsonObject[]>;
  templates(): Promise<JsonObject[]>;
  /** Throws for what does not exist, and for what is not permitted. */
  find(kind: ItemKind, key: string): Promise<Offer>;
}

export function createView(desk: Desk, upstreams: readonly Upstream[]): View {
  const { ctx, choices } = desk;
  const permits = (offer: Offer & Partial<ServerOffer>): boolean => desk.access().permits(offer.id, offer.alias);
  const served = (kind: ItemKind): Promise<ServerOffer[][]> =>
    Promise.all(upstreams.map((upstream) => upstream.offers(kind, desk.access().stamp)));
  const searchable = async (): Promise<Offer[]> => (await Promise.all(ITEM_KINDS.map(served))).flat(2).filter(permits);
  const searchTools = searchOffers(desk, searchable);
  const builders = Object.fromEntries(
    ITEM_KINDS.map((kind) => [kind, rememberLast((parts: readonly Offer[][]) => buildCatalog(kind, parts.flat()))]),
  ) as Record<ItemKind, (parts: readonly Offer[][]) => Catalog>;

  async function catalog(kind: ItemKind): Promise<Catalog> {
    return builders[kind](choices.search ? [searchTools] : [...(await served(kind)), await desk.registryOffers()]);
  }

  async function templated(): Promise<[template: JsonObject, offerFor: (uri: string) => ServerOffer][]> {
    const all = upstreams.map(async (upstream) => {
      const behind = await upstream.open();
      const templates = behind ? await upstream.list("resourceTemplates") : [];
      return behind ? templates.map((one) => [one, (uri: string) => unlistedOffer(behind, uri, one)] as const) : [];
    });
    return (await Promise.all(all)).flat().map(([template, offerFor]) => [template, offerFor]);
  }

  /** A server may have resources that it lists nowhere. With several, there is no telling whose it is. */
  async function unlisted(uri: string): Promise<Offer | undefined> {
    const fitting = (await templated()).find(([template]) => fitsTemplate(template, uri));
    const only = upstreams.length === 1 && !uri.startsWith("knirv:") ? await upstreams[0]?.open() : undefined;
    return fitting?.[1](uri) ?? (only && unlistedOffer(only, uri));
  }

  async function lookUp(kind: ItemKind, key: string): Promise<Offer | undefined> {
    const offers = await catalog(kind);
    const found = offers.get(key) ?? [...offers.values()].find(({ id }) => id === key);
    return found ?? (kind === "resources" && !choices.search ? unlisted(key) : undefined);
  }

  async function missing(kind: ItemKind, key: string): Promise<Error> {
    const [id] = await (await ledgerOf(ctx)).read(matchesQuery, { reference: key.slice(0, 256) });
    if (id !== undefined && !desk.access().permits(id)) return notOffered(id);
    if (kind === "resources") return new ResourceNotFoundError(key);
    const names = (await view.list(kind)).map((one) => textOf(one, "name") ?? "");
    const hint = didYouMean(key.slice(0, 256), names, `List the ${kind} again.`);
    return new ProtocolError(ProtocolErrorCode.InvalidParams, `There is no ${kind.slice(0, -1)} "${key}". ${hint}`);
  }

  const view: View = {
    upstreams,
    async list(kind) {
      await desk.refresh();
      const offers = [...(await catalog(kind)).values()];
      const shown = choices.search ? offers : desk.access().active ? offers.filter(permits) : [];
      return shown.map(({ definition }) => definition);
    },
    async templates() {
      const all = desk.access().active && !choices.search ? await templated() : [];
      return all.filter(([, offerFor]) => permits(offerFor(""))).map(([template]) => template);
    },
    async find(kind, key) {
      let offer = await lookUp(kind, key);
      // It may have been registered or allowed within the last second.
      if (!offer || !permits(offer)) offer = await desk.refresh().then(() => lookUp(kind, key));
      if (!offer) throw await missing(kind, key);
      if (choices.search || permits(offer)) return offer;
      throw notOffered(offer.id);
    },
  };
  return view;
}
