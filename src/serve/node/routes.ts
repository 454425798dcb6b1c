import { describeRoutes } from "../http/openapi.js";
import { EVENT_ROUTES } from "./event-routes.js";
import { GRAPH_ROUTES } from "./graph-routes.js";
import { type NodeRoute, PREFIXES, route } from "./host.js";
import { LOG_ROUTES } from "./log-routes.js";
import { PACKAGE_ROUTES } from "./package-routes.js";
import { REGISTRY_ROUTES } from "./registry-routes.js";
import { GATEWAY_ROUTES, STATUS_ROUTES } from "./status-routes.js";
import { WRITE_ROUTES } from "./write-routes.js";

let document: object | undefined;

/** Every route of a node. Where two match a request, the earlier answers. */
export const ROUTES: readonly NodeRoute[] = [
  ...STATUS_ROUTES,
  ...GATEWAY_ROUTES,
  ...WRITE_ROUTES,
  ...LOG_ROUTES,
  ...REGISTRY_ROUTES,
  ...GRAPH_ROUTES,
  ...PACKAGE_ROUTES,
  ...EVENT_ROUTES,
  route({
    method: "GET",
    path: "/openapi.json",
    summary: "This API, as OpenAPI 3.1",
    scope: undefined,
    handle: () => (document ??= describeRoutes("knirv node", ROUTES, PREFIXES)),
  }),
];
