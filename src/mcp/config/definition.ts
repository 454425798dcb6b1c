import * as v from "valibot";
import type { Environment } from "../../platform/context.js";
import { invalid } from "../../platform/errors.js";
import type { Json } from "../../platform/json.js";
import { parseShape, rejectIn } from "../../platform/shape.js";

export const TRANSPORTS = ["stdio", "http", "sse"] as const;
export type TransportKind = (typeof TRANSPORTS)[number];

/** People write `"PORT": 3000` as often as `"PORT": "3000"`. */
const TextSchema = v.pipe(v.union([v.string(), v.number(), v.boolean()], "must be text"), v.transform(String));

const TransportSchema = v.pipe(
  v.string(),
  v.transform((name) => (/^streamable[-_]?http$/i.test(name) ? "http" : name)),
  v.picklist(TRANSPORTS),
);

const OAuthSchema = v.object({
  clientId: v.optional(v.string()),
  clientSecret: v.optional(v.string()),
  /** The URL of a Client ID Metadata Document. */
  clientMetadataUrl: v.optional(v.string()),
  grant: v.optional(v.picklist(["authorization_code", "client_credentials"])),
  scope: v.optional(v.string()),
  callbackPort: v.optional(v.pipe(v.number(), v.integer(), v.minValue(1), v.maxValue(65_535))),
});

const DefinitionSchema = v.pipe(
  v.object({
    /** Without it, a URL is tried as Streamable HTTP and then as SSE. */
    type: v.optional(TransportSchema),
    command: v.optional(v.pipe(v.string(), v.nonEmpty("must not be empty"))),
    args: v.optional(v.array(TextSchema)),
    env: v.optional(v.record(v.string(), TextSchema)),
    cwd: v.optional(v.string()),
    url: v.optional(v.string()),
    headers: v.optional(v.record(v.string(), TextSchema)),
    oauth: v.optional(OAuthSchema),
  }),
  v.check(({ command, url }) => (command === undefined) !== (url === undefined), 'needs either "command" or "url"'),
  v.check(
    ({ type, url }) => type === undefined || (type === "stdio") === (url === undefined),
    'needs "command" for stdio, and "url" for http and sse',
  ),
);

/** How to reach a server, as `.mcp.json` writes it. */
export type Definition = v.InferOutput<typeof DefinitionSchema>;
export type OAuthChoices = v.InferOutput<typeof OAuthSchema>;

export function parseDefinition(value: unknown, source: string): Definition {
  return parseShape(DefinitionSchema, value, rejectIn(source, "bad_server", "See the format: knirv mcp add --help"));
}

/** A name also starts its tools' names and its capabilities' ids. */
export function checkServerName(name: string): string {
  if (/^[A-Za-z0-9][A-Za-z0-9_-]{0,47}$/.test(name)) return name;
  const hint = "Use up to 48 letters, digits, dashes and underscores, like my-server.";
  throw invalid("bad_name", `"${name}" cannot be a server's name.`, hint);
}

export function transportOf({ type, url }: Definition): TransportKind {
  return type ?? (url === undefined ? "stdio" : "http");
}

export function mapTexts<Value extends Json | object>(value: Value, change: (text: string) => string): Value {
  return JSON.parse(JSON.stringify(value), (_key, one: unknown) =>
    typeof one === "string" ? change(one) : one,
  ) as Value;
}

const VARIABLE = /\$\{([A-Za-z_]\w*)(?::-([^}]*))?\}/g;
const OWN_SECRETS = /^KNIRV_(PASSWORD|TOKEN)$/i;

/** Fills in `${VAR}` and `${VAR:-default}`. A value is never expanded again. */
export function expandDefinition(name: string, definition: Definition, env: Environment): Definition {
  const expanded = mapTexts(definition, (text) =>
    text.replace(VARIABLE, (_whole, variable: string, fallback: string | undefined) => {
      if (OWN_SECRETS.test(variable))
        throw invalid("bad_server", `${name} asks for ${variable}, which no server may have.`, "Use another variable.");
      const value = Object.hasOwn(env, variable) ? env[variable] : undefined;
      const chosen = fallback === undefined ? value : value || fallback;
      if (chosen !== undefined) return chosen;
      const hint = `Set it, or give it a default: \${${variable}:-value}`;
      throw invalid("missing_variable", `${name} needs the environment variable ${variable}.`, hint);
    }),
  );
  for (const part of ["env", "headers"] as const) {
    // `${VAR:-}` alone means "if it is set".
    const unset = Object.entries(definition[part] ?? {}).filter(([, text]) => /^\$\{\w+:-\}$/.test(text));
    for (const [key] of unset) if (expanded[part]?.[key] === "") delete expanded[part][key];
  }
  checkRequest(name, expanded);
  return expanded;
}

/** Neither message quotes a value, which can be a secret. */
export function checkRequest(name: string, { url, headers = {} }: Definition): void {
  if (url !== undefined && !(/^https?:\/\//i.test(url) && URL.canParse(url)))
    throw invalid("bad_server", `The URL of ${name} is not an http or https URL.`, "Correct it.");
  if (url !== undefined && (new URL(url).username || new URL(url).password))
    throw invalid("bad_server", `The URL of ${name} holds a password.`, "Send it in an Authorization header.");
  for (const [header, value] of Object.entries(headers)) {
    if (!/^[\w!#$%&'*+.^`|~-]+$/.test(header) || /[^\t -~\u0080-\u00FF]/.test(value))
      throw invalid("bad_server", `The header "${header}" of ${name} is not valid.`, "Keep it to one line of text.");
  }
}
