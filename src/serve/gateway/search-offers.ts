// Search mode: three tools in place of one for each capability, so that a large registry fits a model's context.
import { isObject, type Json, type JsonObject, textOf } from "../../platform/json.js";
import { parseAmount } from "../../protocol/amount.js";
import { checkInput, checkPrice } from "../../sdk/calls/checks.js";
import { findCapability } from "../../sdk/capabilities/find.js";
import { searchCapabilities } from "../../sdk/capabilities/search.js";
import { notOffered } from "../../sdk/gateway/access.js";
import { labelOf } from "../../sdk/gateway/registry.js";
import type { Desk } from "./desk.js";
import type { Line, Offer } from "./offer.js";
import { registryOffer } from "./registry-offers.js";
import { toolResult } from "./results.js";

const USUAL_RESULTS = 10;
/** The most results that are looked through for permitted ones. */
const MAX_SCANNED = 2000;
const PAGE = 100;

const ID = { type: "string", description: "An id from `search`" };

function tool(
  name: string,
  description: string,
  [properties, required]: [JsonObject, string[]],
  run: (input: JsonObject, line: Line) => Promise<JsonObject>,
): Offer {
  const inputSchema = { type: "object", properties, required, additionalProperties: false };
  return {
    kind: "tools",
    id: name,
    price: "0",
    definition: { name, description, inputSchema, annotations: { readOnlyHint: name !== "invoke" } },
    call({ arguments: input = {} }, line) {
      checkInput(name, inputSchema, input);
      return run(input as JsonObject, line);
    },
  };
}

/** `served` gives the permitted offers of the servers behind the gateway. */
export function searchOffers(desk: Desk, served: () => Promise<Offer[]>): Offer[] {
  const { ctx, choices } = desk;
  const hasRegistry = choices.servers.length === 0 || choices.allow.length > 0 || ctx.choices.agent !== undefined;

  async function search({ query = "", limit = USUAL_RESULTS }: JsonObject): Promise<JsonObject> {
    await desk.refresh();
    const [text, found] = [query as string, new Map<string, Json>()];
    for (const { id, kind, price, definition } of await served()) {
      const description = textOf(definition, "description") ?? "";
      const fits = (word: string): boolean => `${id} ${description}`.toLowerCase().includes(word);
      if (text.toLowerCase().split(/\s+/).every(fits))
        found.set(id, { id, type: kind.slice(0, -1), price, description });
    }
    let after: string | undefined;
    for (let scanned = 0; hasRegistry && scanned < MAX_SCANNED && found.size < Number(limit); scanned += PAGE) {
      const page = await searchCapabilities(ctx, { text, after, limit: PAGE });
      for (const { id, kind, price, description } of page.filter((one) => desk.access().permits(one.id)))
        found.set(id, { id, type: kind.toLowerCase(), price, description });
      if (page.length < PAGE) break;
      after = page.at(-1)?.id;
    }
    return toolResult({ results: desk.access().active ? [...found.values()].slice(0, Number(limit)) : [] });
  }

  async function offerOf(reference: Json | undefined): Promise<Offer> {
    const own = (await served()).find(
      ({ id }) => id === reference || labelOf(id).replace(/\.external$/, "") === reference,
    );
    if (own) return own;
    const { descriptor } = await findCapability(ctx, reference as string);
    if (hasRegistry && desk.access().permits(descriptor.id)) return registryOffer(ctx, descriptor, choices);
    throw notOffered(descriptor.id);
  }

  async function describe({ id: reference }: JsonObject): Promise<JsonObject> {
    const { id, kind, price, definition } = await offerOf(reference);
    const { _meta, name: _name, ...rest } = definition;
    return toolResult({ ...rest, id, type: kind.slice(0, -1), price });
  }

  async function invoke({ id, input = {}, maxPrice }: JsonObject, line: Line): Promise<JsonObject> {
    const offer = await offerOf(id);
    checkPrice(offer.id, parseAmount(offer.price), maxPrice as string | undefined);
    const result = await offer.call({ arguments: input }, line);
    const { _meta, ...rest } = result;
    return offer.kind === "tools" ? result : { ...toolResult(rest), _meta: isObject(_meta) ? _meta : {} };
  }

  const query = { type: "string", description: "Words that must all occur. Without any, everything is listed" };
  const limit = { type: "integer", minimum: 1, maximum: PAGE, default: USUAL_RESULTS };
  const input = { type: "object", description: "The arguments that `describe` shows" };
  const maxPrice = { type: "string", description: 'Refuse the call if it costs more NRN than this, as in "0.5"' };
  return [
    tool(
      "search",
      "Find the tools, prompts and resources that you may use. It is free.",
      [{ query, limit }, []],
      search,
    ),
    tool("describe", "Show one's price and the input that it takes. It is free.", [{ id: ID }, ["id"]], describe),
    tool("invoke", "Call one, paying its price in NRN.", [{ id: ID, input, maxPrice }, ["id"]], invoke),
  ];
}
