import type { Context } from "../../platform/context.js";
import { invalid } from "../../platform/errors.js";
import type { Json } from "../../platform/json.js";
import { isOk, jsonOf, refusalOf } from "../../remote/http/answer.js";
import { sendOnce, withFailover } from "../../remote/http/failover.js";
import { serviceOf } from "./services.js";

export const METHODS = ["GET", "HEAD", "POST", "PUT", "PATCH", "DELETE", "OPTIONS"] as const;
const REPEATABLE = new Set(["GET", "HEAD", "PUT", "DELETE", "OPTIONS"]);
const MANAGED_HEADERS = new Set([
  "host",
  "connection",
  "content-length",
  "transfer-encoding",
  "upgrade",
  "expect",
  "keep-alive",
]);

export interface ApiRequest {
  service: string;
  /** From the service's URL on. It may have a query. */
  path: string;
  /** GET, or POST if there is a body. */
  method?: (typeof METHODS)[number] | undefined;
  /** `key=value`, added to the query with escaping. */
  query?: readonly string[] | undefined;
  /** `Name: value` */
  headers?: readonly string[] | undefined;
  body?: Json | undefined;
}

export interface ApiAnswer {
  status: number;
  headers: Record<string, string | string[] | undefined>;
  body: Uint8Array;
  /** The body, if it is JSON. */
  json: Json | undefined;
}

function parseHeader(line: string): [name: string, value: string] {
  const [, name, value] = /^([\w!#$%&'*+.^`|~-]+):[ \t]*([\t -~]*)$/.exec(line) ?? [];
  if (name !== undefined && value !== undefined && !MANAGED_HEADERS.has(name.toLowerCase())) {
    return [name.toLowerCase(), value];
  }
  // The line may hold a secret, so it is not quoted.
  const message = "A header is a name, a colon and one line of ASCII, and not one that manages the connection.";
  throw invalid("bad_header", message, 'Write it like --header "Accept: text/plain".');
}

function parsePath({ path, query = [] }: ApiRequest): string {
  if (/^[a-z][a-z0-9+.-]*:\/\//i.test(path) || /[\p{Cc}#]/u.test(path)) {
    throw invalid(
      "bad_path",
      "The path is a whole URL, or holds a # or a control character.",
      "Write it like /health.",
    );
  }
  const pairs = query.map((pair) => {
    const [, key, value = ""] = /^([^=]+)=(.*)$/s.exec(pair) ?? [];
    if (key !== undefined) return new URLSearchParams([[key, value]]).toString();
    throw invalid("bad_query", `"${pair}" is not key=value.`, "Write it like type=TOOL.");
  });
  const added = pairs.length > 0 ? `${path.includes("?") ? "&" : "?"}${pairs.join("&")}` : "";
  return `/${path.replace(/^\/+/, "")}${added}`;
}

/** Any route of a service, with its token, breaker and failover. A POST or a PATCH that may have arrived is not repeated. */
export async function callApi(ctx: Context, given: ApiRequest): Promise<ApiAnswer> {
  const service = serviceOf(ctx, given.service);
  const method = given.method ?? (given.body === undefined ? "GET" : "POST");
  const headers = Object.fromEntries((given.headers ?? []).map(parseHeader));
  const request = { method, path: parsePath(given), headers, json: given.body };
  const repeatable = REPEATABLE.has(method) || request.path.startsWith("/v1/query/");
  const answer = await withFailover(ctx, service, (endpoint) =>
    repeatable ? endpoint.send(request) : sendOnce(endpoint, request, "whether it took effect"),
  );
  if (!isOk(answer)) throw refusalOf(answer);
  return {
    status: answer.status,
    headers: answer.headers,
    body: answer.body,
    json: jsonOf(answer) as Json | undefined,
  };
}
