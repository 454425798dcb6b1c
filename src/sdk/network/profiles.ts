import { requireConsent } from "../../platform/consent.js";
import type { Context } from "../../platform/context.js";
import { invalid, notFound } from "../../platform/errors.js";
import { getSetting, setSetting } from "../../platform/settings.js";
import { parseEndpoint } from "../../remote/http/service.js";
import { forgetPins, readPins } from "../../remote/light/pins.js";
import { LOCAL, networkName, profileNames } from "./choice.js";
import {
  checkProfileName,
  editProfile,
  parseProfile,
  parseServiceName,
  readProfile,
  unknownNetwork,
} from "./profile-file.js";
import { nodeService, parseEndpoints } from "./services.js";

export interface NetworkSummary {
  name: string;
  /** Whether commands use it now. */
  current: boolean;
  urls: string[];
  services: Record<string, string[]>;
  /** The key given for it, or else the one pinned on first use. */
  verifierKey: string | undefined;
}

export interface NewNetwork {
  name: string;
  /** The node's endpoints, in the order to try them. */
  urls: readonly string[];
  /** `name=url`. A name may repeat, for failover. */
  services?: readonly string[] | undefined;
  key?: string | undefined;
  /** Seconds. */
  timeout?: number | undefined;
  retries?: number | undefined;
  /** Whether it may take the place of a network of the same name. */
  replace?: boolean | undefined;
}

function summarize(ctx: Context, name: string): NetworkSummary {
  const current = networkName(ctx) === name;
  if (name === LOCAL) return { name, current, urls: [], services: {}, verifierKey: undefined };
  const { urls, services = {}, key } = readProfile(ctx, name);
  const { endpoints } = readPins(ctx);
  return {
    name,
    current,
    urls,
    services: Object.fromEntries(Object.entries(services).map(([service, one]) => [service, one.urls])),
    verifierKey: key ?? urls.map((url) => endpoints[url]?.key).find(Boolean),
  };
}

export function listNetworks(ctx: Context): NetworkSummary[] {
  return profileNames(ctx).map((name) => summarize(ctx, name));
}

function parseServices(assignments: readonly string[]): Record<string, { urls: string[] }> | undefined {
  const services = new Map<string, { urls: string[] }>();
  for (const assignment of assignments) {
    const [, given, urls] = /^([^=]*)=(.*)$/s.exec(assignment) ?? [];
    const name = given === undefined ? undefined : parseServiceName(given);
    if (name === undefined || name === "node" || urls === undefined) {
      const hint = "Write it like graph=https://graph.example. The node's own URLs follow the network's name.";
      throw invalid("bad_service", "A service is a name other than node, an equals sign and a URL.", hint);
    }
    services.set(name, { urls: [...(services.get(name)?.urls ?? []), ...parseEndpoints(urls)] });
  }
  return services.size > 0 ? Object.fromEntries(services) : undefined;
}

/** Saves a profile. The node is first contacted, and its key pinned, by the first command that needs it. */
export async function addNetwork(ctx: Context, request: NewNetwork): Promise<NetworkSummary> {
  const { name, key, timeout, retries } = request;
  checkProfileName(name);
  const urls = [...new Set(request.urls.flatMap(parseEndpoints))];
  if (urls.length === 0)
    throw invalid("missing_argument", "A network needs a URL.", `Give it: knirv network add ${name} <url>`);
  const services = parseServices(request.services ?? []);
  const profile = parseProfile({ urls, key, timeout, retries, services }, `The network ${name}`);
  await editProfile(ctx, name, (stored) => {
    if (stored === undefined || request.replace) return profile;
    throw invalid("network_exists", `There is already a network "${name}".`, "Choose another name, or add --force.");
  });
  return summarize(ctx, name);
}

export async function switchNetwork(ctx: Context, name: string): Promise<NetworkSummary> {
  const summary = summarize(ctx, name);
  await setSetting(ctx, "network.profile", name === LOCAL ? undefined : name);
  const current = networkName(ctx) === name;
  if (!current)
    ctx.ui.warn("--node, --profile, KNIRV_NODE_URL or KNIRV_PROFILE chooses another network while it is set.");
  return { ...summary, current };
}

/** Its pins and tokens stay, since they belong to its URLs. */
export async function removeNetwork(ctx: Context, name: string): Promise<{ name: string; removed: true }> {
  if (name === LOCAL) throw invalid("local_network", "The local network cannot be removed.", "Name a profile.");
  if (!profileNames(ctx).includes(name)) throw unknownNetwork(ctx, name);
  await requireConsent(ctx, `delete the network profile ${name}`);
  if (getSetting(ctx, "network.profile") === name) {
    await setSetting(ctx, "network.profile", undefined);
    ctx.ui.notice("Commands now use the local network.");
  }
  await editProfile(ctx, name, () => undefined);
  return { name, removed: true };
}

/** Drops the key and the checkpoints that are pinned for a profile or a URL, so that its next answer is trusted afresh. */
export async function forgetNetwork(ctx: Context, target?: string): Promise<{ urls: string[]; forgotten: string[] }> {
  const named = (name: string): string[] => (name.includes(":") ? [parseEndpoint(name)] : summarize(ctx, name).urls);
  const urls = target === undefined ? [...nodeService(ctx).urls] : named(target);
  const { endpoints } = readPins(ctx);
  if (!urls.some((url) => endpoints[url])) {
    const message = `Nothing is pinned for ${target ?? urls.join(", ")}.`;
    throw notFound("not_pinned", message, "A key that a profile names is changed with: knirv network add --force");
  }
  await requireConsent(ctx, `forget the history seen at ${urls.join(", ")}, and trust what it shows next`);
  const forgotten = await forgetPins(ctx, urls);
  await ctx.resources.release((await import("../../remote/ledger.js")).IDENTITY_RESOURCES);
  return { urls, forgotten };
}
