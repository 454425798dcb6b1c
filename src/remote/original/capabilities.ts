import * as v from "valibot";
import type { Capability } from "../../ledger/queries/capabilities.js";
import { isObject } from "../../platform/json.js";
import { CAPABILITY_TYPES, capabilityUriOf, DescriptorSchema, slugOf } from "../../protocol/descriptor.js";
import { getJson, listSchema, type OriginalNode, readable, secondsOf, withQuery } from "./routes.js";

const ListSchema = listSchema("capabilities");

/** The original keeps one version of each, counts no uses, and does not say which transaction published it. */
function toCapability(item: unknown): Capability | undefined {
  const parsed = v.safeParse(DescriptorSchema, item);
  if (!parsed.success) return undefined;
  const { output: descriptor } = parsed;
  const time = secondsOf(descriptor.timestamp) * 1000;
  return { descriptor, txHash: "0x", time, latestVersion: descriptor.version, uses: 0 };
}

async function fetchAll(node: OriginalNode): Promise<unknown[]> {
  const documented = await getJson(node, "/mcp/capabilities", ListSchema);
  if (documented) return documented;
  // Its latest version lists only with a filter.
  const lists = CAPABILITY_TYPES.map((type) => getJson(node, withQuery("/mcp/capability/list", { type }), ListSchema));
  return (await Promise.all(lists)).flatMap((list) => list ?? []);
}

/** In the order of their ids. */
export async function allCapabilities(node: OriginalNode): Promise<Capability[]> {
  const all = readable(node.ctx, await fetchAll(node), toCapability);
  return all.toSorted((first, second) => (first.descriptor.id < second.descriptor.id ? -1 : 1));
}

export async function oneCapability(node: OriginalNode, id: string): Promise<Capability | null> {
  const routes = [withQuery("/mcp/capability/get", { id }), `/mcp/capability/${encodeURIComponent(id)}`];
  for (const route of routes) {
    const body = await getJson(node, route, v.unknown());
    const found = toCapability(isObject(body) && "capability" in body ? body.capability : body);
    if (found?.descriptor.id === id) return found;
  }
  return null;
}

export async function matchingIds(node: OriginalNode, reference: string): Promise<string[]> {
  const descriptors = (await allCapabilities(node)).map(({ descriptor }) => descriptor);
  const matches = descriptors.filter(
    (one) =>
      [one.id, one.name, capabilityUriOf(one)].includes(reference) || slugOf(one.name) === reference.toLowerCase(),
  );
  return matches.map(({ id }) => id);
}
