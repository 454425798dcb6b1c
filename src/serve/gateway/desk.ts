import type { Notice } from "../../mcp/connection.js";
import type { Context } from "../../platform/context.js";
import { messageOf } from "../../platform/errors.js";
import type { JsonObject } from "../../platform/json.js";
import { type Access, readAccess } from "../../sdk/gateway/access.js";
import { permittedCapabilities } from "../../sdk/gateway/registry.js";
import { ITEM_KINDS } from "../../sdk/servers/items.js";
import { pinOf } from "../../sdk/servers/pin.js";
import { payerOf } from "../../sdk/sender.js";
import type { GatewayChoices, Offer } from "./offer.js";
import { paidOffer, registryOffer } from "./registry-offers.js";
import { createRounds, type Rounds } from "./rounds.js";
import { createTurns, type Turns } from "./turns.js";
import { createUpstream, profileOf } from "./upstream.js";
import { createView, type View } from "./view.js";

const POLL_MS = 1000;

/** The gateway as one wallet or agent has it, shared by all of its hosts. */
export interface Desk {
  ctx: Context;
  choices: GatewayChoices;
  rounds: Rounds;
  turns: Turns;
  /** Hears what hosts are told outside any call. */
  listeners: Set<(notice: Notice) => void>;
  /** At most a second old. */
  access(): Access;
  refresh(): Promise<void>;
  /** The same array until the access changes. */
  registryOffers(): Promise<Offer[]>;
  viewFor(capabilities: JsonObject): View;
  /** Keeps the desk open until a call has been paid or refunded. */
  track<T>(call: Promise<T>): Promise<T>;
  /** Call it after the context's signal has aborted. */
  close(): Promise<void>;
}

async function readOffers(ctx: Context, choices: GatewayChoices, access: Access): Promise<Offer[]> {
  const { agent } = ctx.choices;
  const { servers, allow, paid } = choices;
  if (servers.length > 0 && allow.length === 0 && agent === undefined) return [];
  const descriptors = await permittedCapabilities(ctx, access, paid ? await payerOf(ctx) : undefined);
  return descriptors.flatMap((descriptor) => {
    try {
      if (servers.includes(pinOf(descriptor)?.server ?? "")) return [];
      return [(paid ? paidOffer : registryOffer)(ctx, descriptor, choices)];
    } catch (error) {
      ctx.ui.warn(`${descriptor.id} is left out. ${messageOf(error)}`);
      return [];
    }
  });
}

export async function openDesk(ctx: Context, choices: GatewayChoices): Promise<Desk> {
  const [listeners, views, calls] = [new Set<(notice: Notice) => void>(), new Map<string, View>(), new Set<unknown>()];
  const onNotice = (notice: Notice): void => listeners.forEach((listener) => listener(notice));
  const stateless = new Map<string, JsonObject>();
  let access = await readAccess(ctx, choices.allow);
  let offers: Promise<Offer[]> | undefined;

  async function refresh(): Promise<void> {
    const latest = await readAccess(ctx, choices.allow);
    if (latest.stamp === access.stamp) return;
    [access, offers] = [latest, undefined];
    if (!choices.search) for (const kind of ITEM_KINDS) onNotice({ method: `notifications/${kind}/list_changed` });
  }

  let polling: Promise<unknown> | undefined;
  const poll = (): void => {
    polling ??= refresh()
      .catch((error: unknown) => ctx.ui.debug(messageOf(error)))
      .finally(() => (polling = undefined));
  };
  const timer = setInterval(poll, POLL_MS).unref();

  const desk: Desk = {
    ctx,
    choices,
    rounds: createRounds(ctx),
    turns: createTurns(),
    listeners,
    access: () => access,
    refresh,
    registryOffers: () =>
      (offers ??= readOffers(ctx, choices, access).catch((error: unknown) => {
        offers = undefined;
        throw error;
      })),
    viewFor(capabilities) {
      const profile = profileOf(capabilities);
      const key = JSON.stringify(profile);
      const upstream = (name: string): ReturnType<typeof createUpstream> =>
        createUpstream(ctx, choices, { name, profile, onNotice, stateless });
      const view = views.get(key) ?? createView(desk, choices.servers.map(upstream));
      views.set(key, view);
      return view;
    },
    track(call) {
      calls.add(call);
      return call.finally(() => calls.delete(call));
    },
    async close() {
      clearInterval(timer);
      await Promise.allSettled([...calls, polling]);
    },
  };
  return desk;
}
