import type { Hooks } from "../../mcp/hooks.js";
import type { JsonObject } from "../../platform/json.js";
import type { LimitChoices } from "../../sdk/calls/limits.js";
import type { ItemKind } from "../../sdk/servers/items.js";

export interface GatewayChoices extends LimitChoices {
  /** Globs over ids. With a certificate, both must permit a call. */
  allow: readonly string[];
  servers: readonly string[];
  search: boolean;
  paid: boolean;
  /** NRN. */
  maxPrice?: string | undefined;
}

/** The way back to the host that made a request. */
export interface Line extends Hooks {
  signal: AbortSignal;
}

/** One tool, prompt or resource of the gateway. */
export interface Offer {
  kind: ItemKind;
  /** What its calls are recorded under. */
  id: string;
  /** NRN. */
  price: string;
  /** As a host sees it. Its name is a wish until the catalog has made it fit. */
  definition: JsonObject;
  /** Takes the request's params, and gives its result. */
  call(params: JsonObject, line: Line): Promise<JsonObject>;
  complete?(params: JsonObject, line: Line): Promise<JsonObject>;
  /** Returns the function that ends the subscription. */
  watch?(): Promise<() => void>;
}
