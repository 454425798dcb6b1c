import type { Context } from "../../platform/context.js";
import { invalid, notFound } from "../../platform/errors.js";
import { getSetting } from "../../platform/settings.js";
import { didYouMean } from "../../platform/suggest.js";
import { originOf, parseEndpoint, type Service } from "../../remote/http/service.js";
import type { NodeService } from "../../remote/identify.js";
import { LOCAL, networkName } from "./choice.js";
import { parseServiceName, type Profile, readProfile } from "./profile-file.js";

/** The services that a gateway puts under a prefix of its own, in its older layout. */
const GATEWAY_PREFIXES = new Map([
  ["chain", "/knirvchain"],
  ["graph", "/knirvgraph"],
  ["nexus", "/knirvnexus"],
]);

/** One URL, or several with commas between. */
export function parseEndpoints(text: string): string[] {
  return [...new Set(text.split(",").map(parseEndpoint))];
}

/** The chosen network's profile. `node` stands in for it, as `--node` does, and a profile that is also named adds its rest. */
function chosenProfile(ctx: Context, node: string | undefined): Profile {
  if (node !== undefined) return { urls: parseEndpoints(node) };
  const { choices } = ctx;
  if (choices.node !== undefined) {
    const { profile = LOCAL } = choices;
    return { ...(profile !== LOCAL && readProfile(ctx, profile)), urls: parseEndpoints(choices.node) };
  }
  if (networkName(ctx) !== LOCAL) return readProfile(ctx, networkName(ctx));
  const hint = "Name a node with --node <url> or --profile <name>. To serve this ledger: knirv node start";
  throw invalid("local_network", "The local network is a file in this home, and has no server.", hint);
}

function resolve(ctx: Context, profile: Profile, name: string, own: Profile): Service {
  const setting = (key: "timeout" | "retries" | "failures" | "cooldown"): number =>
    own[key] ?? profile[key] ?? getSetting(ctx, `network.${key}`);
  return {
    name,
    urls: own.urls,
    timeoutMs: setting("timeout") * 1000,
    retries: setting("retries"),
    failures: setting("failures"),
    cooldownMs: setting("cooldown") * 1000,
    tokenOrigins: profile.urls.map(originOf),
  };
}

/** The node of the chosen network, or the one at the URL `node`. */
export function nodeService(ctx: Context, node?: string): NodeService {
  const profile = chosenProfile(ctx, node);
  return { ...resolve(ctx, profile, "node", profile), key: profile.key };
}

/** The node, and every service that the chosen network's profile names. */
export function namedServices(ctx: Context): Service[] {
  const names = Object.keys(chosenProfile(ctx, undefined).services ?? {});
  return [...new Set(["node", ...names])].map((name) => serviceOf(ctx, name));
}

/** A service of the chosen network: at `KNIRV_<NAME>_URL`, or where its profile says, or else behind its gateway. */
export function serviceOf(ctx: Context, given: string): Service {
  const name = parseServiceName(given);
  if (name === "node") return nodeService(ctx);
  const profile = chosenProfile(ctx, undefined);
  const services = new Map(Object.entries(profile.services ?? {}));
  const variable = ctx.env[`KNIRV_${name.toUpperCase().replaceAll("-", "_")}_URL`];
  const own = variable ? { ...services.get(name), urls: parseEndpoints(variable) } : services.get(name);
  if (own || name === "gateway") return resolve(ctx, profile, name, own ?? profile);

  const prefix = GATEWAY_PREFIXES.get(name);
  if (prefix === undefined) {
    const known = ["node", "gateway", ...GATEWAY_PREFIXES.keys(), ...services.keys()];
    const hint = didYouMean(name, known, `It has ${[...new Set(known)].join(", ")}. Find more: knirv network discover`);
    throw notFound("service_not_found", `This network has no service "${name}".`, hint);
  }
  const gateway = serviceOf(ctx, "gateway");
  return { ...gateway, name, urls: gateway.urls.map((url) => url + prefix) };
}
