import type { Ledger } from "../../ledger/ledger.js";
import type { Context } from "../../platform/context.js";
import type { Packages } from "../../sdk/node/packages.js";
import type { Tokens } from "../../sdk/node/tokens.js";
import { routesOf, type Route } from "../http/route.js";
import type { Metrics } from "./metrics.js";
import type { Streams } from "./streams.js";

/** Both layouts of the original's gateway. Every route answers under each. */
export const PREFIXES = ["/knirvroot", "/knirvchain", "/knirvgraph", "/knirvnexus", "/api/chain", "/api/graph"];

/** What a node's routes work with. */
export interface NodeHost {
  ctx: Context;
  /** The ledger that is served, which need not be the one that `ctx` has chosen. */
  ledger: Ledger;
  packages: Pick<Packages, "open" | "receive">;
  tokens: Tokens;
  metrics: Metrics;
  streams: Streams;
  faucet: boolean;
  follower: boolean;
}

export type NodeRoute = Route<NodeHost>;

export const route = routesOf<NodeHost>();
