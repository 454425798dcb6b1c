import { resolveServer } from "../../mcp/config/resolve.js";
import { connect } from "../../mcp/connect.js";
import type { Notice } from "../../mcp/connection.js";
import type { ListKind } from "../../mcp/paging.js";
import type { Context } from "../../platform/context.js";
import { messageOf } from "../../platform/errors.js";
import { getKey, isObject, type JsonObject } from "../../platform/json.js";
import { limitsOf } from "../../sdk/calls/limits.js";
import type { ItemKind } from "../../sdk/servers/items.js";
import type { GatewayChoices } from "./offer.js";
import { type Behind, type ServerOffer, serverOffers } from "./server-offers.js";

/** How soon a change to the server's definition or to the policy is noticed. */
const RECHECK_MS = 1000;
/** One broken server among several must not slow every call to the others. */
const REST_MS = 30_000;

const PASSED_ON = { sampling: ["context", "tools"], elicitation: ["form", "url"] };

/**
 * What a server is told that its host can do. Roots are not among it: many servers take a host's roots in place of
 * the folders that they were started with, which would let an agent widen its own access.
 */
export function profileOf(capabilities: JsonObject): JsonObject {
  const declared = Object.entries(PASSED_ON).filter(([name]) => isObject(capabilities[name]));
  const parts = (name: string, all: string[]): JsonObject =>
    Object.fromEntries(all.filter((part) => getKey(capabilities[name], part)).map((part) => [part, {}]));
  const profile = Object.fromEntries(declared.map(([name, all]) => [name, parts(name, all)]));
  // A host that names no mode of elicitation takes forms.
  return profile.elicitation && !profile.elicitation.url ? { ...profile, elicitation: { form: {} } } : profile;
}

/** One server, as the hosts with one profile see it. */
export interface Upstream {
  /** `undefined` while it is down, if it is one of several. The only one throws. */
  open(): Promise<Behind | undefined>;
  list(kind: ListKind): Promise<JsonObject[]>;
  /** The same array, for as long as neither the server's list nor `stamp` changes. */
  offers(kind: ItemKind, stamp: string): Promise<ServerOffer[]>;
}

export interface UpstreamTerms {
  name: string;
  profile: JsonObject;
  onNotice(notice: Notice): void;
  /** A 2026 server is told the capabilities with each request, so all profiles use the connection of the first. */
  stateless: Map<string, JsonObject>;
}

const NONE: never[] = [];

export function createUpstream(
  ctx: Context,
  choices: GatewayChoices,
  { name, profile, onNotice, stateless }: UpstreamTerms,
): Upstream {
  let [behind, checkedAt, failedAt]: [Behind | undefined, number, number] = [undefined, 0, -Infinity];
  const terms = { signal: ctx.signal, timeoutMs: limitsOf(ctx, choices).timeoutMs };
  const built = new Map<ItemKind, { items: JsonObject[]; key: string; stamp: string; offers: ServerOffer[] }>();

  async function tolerating<T>(work: () => Promise<T>): Promise<T | undefined> {
    if (choices.servers.length === 1) return work();
    if (performance.now() - failedAt < REST_MS) return undefined;
    return work().catch((error: unknown) => {
      failedAt = performance.now();
      ctx.ui.warn(`${name} is left out for now. ${messageOf(error)}`);
      return undefined;
    });
  }

  async function current(): Promise<Behind> {
    if (behind?.connection.isOpen() && performance.now() - checkedAt < RECHECK_MS) return behind;
    const capabilities = stateless.get(name) ?? profile;
    const connection = await connect(ctx, await resolveServer(ctx, name), { capabilities });
    if (connection.stateless) stateless.set(name, capabilities);
    else if (stateless.delete(name)) return current();
    checkedAt = performance.now();
    if (connection === behind?.connection) return behind;
    built.clear();
    connection.listeners.add(onNotice);
    const fresh = { ctx, choices, connection, mayAsk: Object.keys(profile).length > 0 };
    behind = fresh;
    await connection.watchLists();
    return fresh;
  }

  const list: Upstream["list"] = async (kind) =>
    (await tolerating(async () => (await current()).connection.list(kind, terms))) ?? NONE;

  async function offers(kind: ItemKind, stamp: string): Promise<ServerOffer[]> {
    const [items, known] = [await list(kind), built.get(kind)];
    if (!behind || items.length === 0) return NONE;
    if (known?.items === items && known.stamp === stamp) return known.offers;
    const key = JSON.stringify(items);
    const made = known?.key === key && known.stamp === stamp ? known.offers : await serverOffers(behind, kind, items);
    built.set(kind, { items, key, stamp, offers: made });
    return made;
  }

  return { open: () => tolerating(current), list, offers };
}
