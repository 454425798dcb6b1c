import { type JsonSchema, toJsonSchema } from "@valibot/to-json-schema";
import type * as v from "valibot";
import { VERSION } from "../../platform/version.js";
import { ErrorBodySchema } from "../../remote/http/answer.js";
import type { Route } from "./route.js";

/** The wire's form is a schema's input. A check that JSON Schema cannot say, such as a checksum, is left out. */
function describe(schema: v.GenericSchema): JsonSchema {
  const options = { target: "draft-2020-12", typeMode: "input", errorMode: "ignore" } as const;
  const { $schema: _dialect, ...described } = toJsonSchema(schema, options);
  return described;
}

function content(schema: v.GenericSchema | undefined, type = "application/json"): object {
  return { content: { [type]: { schema: schema ? describe(schema) : {} } } };
}

function parametersOf<Host>({ method, path, input }: Route<Host>): object[] {
  const { properties = {}, required = [] } = input && method !== "POST" ? describe(input) : {};
  return Object.entries(properties).map(([name, schema]) => {
    const inPath = path.split("/").includes(`:${name}`);
    return { name, in: inPath ? "path" : "query", required: inPath || required.includes(name), schema };
  });
}

function operationOf<Host>(route: Route<Host>): object {
  const { method, path, summary, scope, input, result, status = 200, takes, sends } = route;
  const hasBody = takes !== undefined || (method === "POST" && input !== undefined);
  return {
    operationId: method.toLowerCase() + path.replace(/\W+/g, "_"),
    summary,
    security: scope === undefined ? [] : [{ token: [scope] }],
    parameters: parametersOf(route),
    ...(hasBody && { requestBody: { required: true, ...content(takes ? undefined : input, takes) } }),
    responses: {
      [status]: { description: summary, ...content(result, sends) },
      default: { $ref: "#/components/responses/refusal" },
    },
  };
}

export function describeRoutes<Host>(
  title: string,
  routes: readonly Route<Host>[],
  prefixes: readonly string[] = [],
): object {
  const paths: Record<string, Record<string, object>> = {};
  for (const route of routes) {
    (paths[route.path.replace(/:(\w+)/g, "{$1}")] ??= {})[route.method.toLowerCase()] = operationOf(route);
  }
  return {
    openapi: "3.1.0",
    info: { title, version: VERSION },
    servers: ["/", ...prefixes].map((url) => ({ url })),
    paths,
    components: {
      securitySchemes: { token: { type: "http", scheme: "bearer" } },
      responses: { refusal: { description: "Why the request was refused", ...content(ErrorBodySchema) } },
    },
  };
}
