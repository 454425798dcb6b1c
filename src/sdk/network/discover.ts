import * as v from "valibot";
import type { Context } from "../../platform/context.js";
import { invalid, messageOf, notFound } from "../../platform/errors.js";
import { isObject } from "../../platform/json.js";
import { parseAnswer } from "../../remote/http/answer.js";
import { withFailover } from "../../remote/http/failover.js";
import { parseEndpoint } from "../../remote/http/service.js";
import { networkName } from "./choice.js";
import { editProfile, MAX_SERVICES, parseProfile, parseServiceName } from "./profile-file.js";
import { serviceOf } from "./services.js";

const RegistrySchema = v.pipe(
  v.unknown(),
  v.transform((body) => (isObject(body) && isObject(body.services) ? body.services : body)),
  v.record(
    v.string(),
    v.object({ url: v.string(), is_healthy: v.nullish(v.boolean(), false), last_check: v.optional(v.unknown()) }),
  ),
  v.maxEntries(MAX_SERVICES),
);

export interface Discovered {
  name: string;
  url: string;
  /** The gateway's word. None of these URLs is contacted. */
  healthy: boolean;
  lastCheck: string | undefined;
  saved: boolean;
}

/** The gateway is not trusted to replace what the user wrote, least of all the node. */
async function save(ctx: Context, found: readonly Discovered[]): Promise<void> {
  const network = networkName(ctx);
  await editProfile(ctx, network, (stored) => {
    const profile = parseProfile(stored, `The network ${network}`);
    const services = new Map(Object.entries(profile.services ?? {}));
    for (const service of found) {
      service.saved = !["node", "gateway", ...services.keys()].includes(service.name);
      if (service.saved) services.set(service.name, { urls: [service.url] });
    }
    return parseProfile({ ...profile, services: Object.fromEntries(services) }, `The network ${network}`);
  });
}

/** The gateway's service registry. `save` adds to the chosen profile the services that it lacks. */
export async function discoverServices(ctx: Context, options: { save?: boolean } = {}): Promise<Discovered[]> {
  const gateway = serviceOf(ctx, "gateway");
  if (options.save && ctx.choices.node !== undefined) {
    throw invalid("no_profile", "A URL is no profile to save services in.", "Make one: knirv network add <name> <url>");
  }
  const answer = await withFailover(ctx, gateway, (endpoint) => endpoint.send({ path: "/gateway/services" }));
  if (answer.status === 404) {
    const hint = "Name the gateway with `knirv network add --service gateway=<url>`, or set KNIRV_GATEWAY_URL.";
    throw notFound("no_registry", `${answer.url} has no service registry.`, hint);
  }
  const found = Object.entries(parseAnswer(answer, RegistrySchema)).flatMap(([key, entry]): Discovered[] => {
    try {
      const url = parseEndpoint(entry.url.startsWith("/") ? answer.url + entry.url : entry.url);
      const lastCheck = typeof entry.last_check === "string" ? entry.last_check.slice(0, 64) : undefined;
      return [{ name: parseServiceName(key), url, healthy: entry.is_healthy, lastCheck, saved: false }];
    } catch (error) {
      ctx.ui.warn(`A service is left out. ${messageOf(error)}`);
      return [];
    }
  });
  if (options.save) await save(ctx, found);
  return found;
}
