import * as v from "valibot";
import { invalid, type KnirvError } from "../platform/errors.js";
import type { Json } from "../platform/json.js";
import { parseShape } from "../platform/shape.js";
import type { Descriptor } from "./descriptor.js";
import { type Path, pathsIn } from "./placeholders.js";

export const HTTP_FORMAT = "knirv.http.v1";

const METHODS = ["GET", "POST", "PUT", "PATCH", "DELETE"] as const;
const CONNECTION_HEADERS =
  /^(host|connection|content-length|transfer-encoding|upgrade|keep-alive|te|expect|proxy-.*)$/i;
const CREDENTIAL =
  /^(authorization|cookie|key|sig)$|(secret|password|signature|(api|access|subscription)[-_]?key|token)$/i;

const scalar = v.pipe(v.union([v.string(), v.number(), v.boolean()]), v.transform(String));
const headerName = v.pipe(
  v.string(),
  v.regex(/^[\w!#$%&'*+.^`|~-]+$/, "must be a header's name"),
  v.check((name) => !CONNECTION_HEADERS.test(name), "is set by the connection"),
);

const RequestSchema = v.strictObject({
  format: v.optional(v.literal(HTTP_FORMAT), HTTP_FORMAT),
  method: v.optional(v.pipe(v.string(), v.toUpperCase(), v.picklist(METHODS)), "POST"),
  headers: v.optional(v.record(headerName, scalar), {}),
  query: v.optional(v.record(v.string(), scalar)),
  body: v.optional(v.custom<Json>(() => true)),
});

/** `origin` is fixed text, so that no input can send a call, or its secrets, elsewhere. */
export type HttpTool = v.InferOutput<typeof RequestSchema> & { origin: string; path: string };

function badTool(source: string, problem: string, hint = "docs/capabilities.md describes HTTP tools."): KnirvError {
  return invalid("bad_descriptor", `${source}: ${problem}.`, hint);
}

/** `{{secrets.NAME}}` is a secret. `{{input.city}}` and `{{city}}` are the input's, and nothing else can be named. */
export function sourceOf(path: Path): { secret: string } | { input: Path } {
  const [root, name] = path;
  if (root === "secrets" && name !== undefined) return { secret: name };
  return { input: root === "input" ? path.slice(1) : path };
}

function secretsIn(template: Json | undefined): string[] {
  return pathsIn(template)
    .map(sourceOf)
    .flatMap((source) => ("secret" in source ? source.secret : []));
}

export function secretsOf({ path, headers, query = {} }: HttpTool): string[] {
  return [...new Set(secretsIn([path, headers, query]))];
}

/** The request of a TOOL whose `executionPointer` is a URL. Without `customMetadata.http`, the input is posted. */
export function httpToolOf(
  { id, executionPointer = "", customMetadata }: Pick<Descriptor, "id" | "executionPointer" | "customMetadata">,
  source: string = id,
): HttpTool | undefined {
  const [, start, path = ""] = /^(https?:\/\/[^/\\?#]*)([^#]*)/i.exec(executionPointer) ?? [];
  if (start === undefined) return undefined;
  if (/[{}@]/.test(start) || !URL.canParse(start))
    throw badTool(source, "the URL's host must be written out, with no placeholder, user or password");
  const request = parseShape(RequestSchema, customMetadata?.http ?? {}, (problem) =>
    badTool(source, `in its http, ${problem}`),
  );
  const tool = { ...request, origin: new URL(start).origin, path };
  if (request.method === "GET" && request.body !== undefined) throw badTool(source, "a GET has no body");
  // A redirect keeps the body, and could lead to another host.
  if (secretsIn(request.body).length > 0) throw badTool(source, "a secret may be in the URL or a header, not the body");
  if (secretsOf(tool).length > 0 && !/^https:|^http:\/\/(localhost|127(\.\d+){3}|\[::1\])(:|$)/.test(tool.origin))
    throw badTool(source, "it would send a secret without encryption", "Use an https URL.");
  return tool;
}

/** For an author: a descriptor is public for good, so a credential written into it is refused. */
export function refuseCredentials(tool: HttpTool, source: string): void {
  const query = [...new URLSearchParams(/\?.*/s.exec(tool.path)?.[0]), ...Object.entries(tool.query ?? {})];
  const hint = "Write {{secrets.NAME}} there. Each caller then sets their own with: knirv mcp secret set";
  for (const [name, value] of [...Object.entries(tool.headers), ...query]) {
    if (/\$\{\w+\}|\{\{\s*env\./.test(value))
      throw badTool(source, `"${name}" names a variable, and a tool can read none`, hint);
    if (CREDENTIAL.test(name) && pathsIn(value).length === 0)
      throw badTool(source, `"${name}" looks like a credential, which would be public on the ledger`, hint);
  }
}
