import type { Context } from "../../platform/context.js";
import { failed, messageOf } from "../../platform/errors.js";
import type { Json } from "../../platform/json.js";
import { parseJson } from "../../platform/parse-json.js";
import { guardedFetch, readBody } from "../../plugins/fetch/guarded.js";
import type { Descriptor } from "../../protocol/descriptor.js";
import type { HttpTool } from "../../protocol/http-tool.js";
import type { Callable, RunTerms } from "../calls/callable.js";
import { withDefaults } from "../calls/input.js";
import { withinTimeLimit } from "../calls/limits.js";
import { schemasOf } from "../calls/schemas.js";
import { isOwnLedger } from "../ledger.js";
import { buildRequest, type HttpRequest } from "./request.js";
import { loadSecrets } from "./secrets.js";

const SHOWN_OF_ERROR = 300;
/** A shorter one would match ordinary data. */
const SHORTEST_HIDDEN = 6;

/** Servers quote a key back in errors and links, and the output goes on to agents and logs. */
function hideSecrets(text: string, secrets: readonly string[]): string {
  const spellings = secrets.flatMap((secret) => {
    const escaped = JSON.stringify(secret).slice(1, -1);
    const inQuery = new URLSearchParams({ "": secret }).toString().slice(1);
    return secret.length < SHORTEST_HIDDEN
      ? []
      : [escaped, escaped.replaceAll("/", "\\/"), secret, encodeURIComponent(secret), inQuery];
  });
  return spellings.reduce((hidden, spelling) => hidden.replaceAll(spelling, "[secret]"), text);
}

function decodeBody(bytes: Uint8Array, type: string, host: string): string {
  try {
    return new TextDecoder(/charset="?([\w-]+)/i.exec(type)?.[1] ?? "utf-8", { fatal: true }).decode(bytes);
  } catch {
    throw failed("bad_output", `The answer of ${host} is not text.`, "A file is published as a resource, not a tool.");
  }
}

async function send(
  ctx: Context,
  { url, ...request }: HttpRequest,
  secrets: readonly string[],
  { limits, signal }: RunTerms,
): Promise<Json> {
  const response = await guardedFetch(ctx, url, { ...request, signal, trusted: isOwnLedger(ctx) });
  const bytes = await readBody(response, limits.outputBytes);
  const { status } = response;
  if (!response.ok) {
    const said = hideSecrets(bytes.toString(), secrets).slice(0, SHOWN_OF_ERROR).trim();
    const isRefusal = [401, 403].includes(status) && secrets.length > 0;
    const hint = isRefusal ? "Check its secrets: knirv mcp secret list." : "Check the input, or try again later.";
    throw failed("http_error", `${url.host} answered with status ${status}${said ? `: ${said}` : "."}`, hint, {
      details: { status },
    });
  }
  if (bytes.length === 0) return null;
  const type = response.headers.get("content-type") ?? "";
  const text = hideSecrets(decodeBody(bytes, type, url.host), secrets);
  const isLabelled = /[/+]json\s*(;|$)/i.test(type);
  try {
    // Go's servers, among others, label JSON as plain text unless told otherwise.
    return isLabelled || /^\s*[{[]/.test(text) ? parseJson(text, `The answer of ${url.host}`) : text;
  } catch (error) {
    if (!isLabelled) return text;
    throw failed("bad_output", messageOf(error), "Tell the tool's author.");
  }
}

export function httpCallable(ctx: Context, descriptor: Descriptor, tool: HttpTool): Callable {
  const schemas = schemasOf(descriptor);
  return {
    ...schemas,
    async prepare(input) {
      const secrets = await loadSecrets(ctx, descriptor, tool);
      const request = buildRequest(tool, withDefaults(input, schemas.inputSchema), secrets);
      return {
        interaction: "TOOL_INVOCATION",
        run: (terms) =>
          withinTimeLimit(terms, (signal) => send(ctx, request, [...secrets.values()], { ...terms, signal })),
      };
    },
  };
}
