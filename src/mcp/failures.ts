import { ProtocolError, SdkError, SdkErrorCode, SdkHttpError, SseError } from "@modelcontextprotocol/client";
import { codeOf, denied, failed, invalid, KnirvError, messageOf, notFound, unreachable } from "../platform/errors.js";
import { CUT_OFF } from "./mend.js";

const INVALID_PARAMS = -32_602;
const NOT_FOUND = [-32_601, -32_002];

function causesOf(error: unknown): unknown[] {
  return error instanceof Error && error.cause !== undefined ? [error, ...causesOf(error.cause)] : [error];
}

export function httpStatusOf(error: unknown): number | undefined {
  return error instanceof SdkHttpError ? error.status : error instanceof SseError ? error.code : undefined;
}

/** The server's own error stays in `details.rpc`, for a gateway to pass on. */
function refusal(name: string, { code, message, data }: ProtocolError, method: string): KnirvError {
  const extras = { details: { rpc: { code, message, data } } };
  const text = `${name} refused ${method}: ${message.replace(/^(MCP error -?\d+: )+/, "").slice(0, 2000)}`;
  const missing = code === INVALID_PARAMS && method === "resources/read";
  if (NOT_FOUND.includes(code) || missing)
    return notFound("server_refused", text, `See what it offers: knirv mcp get ${name}`, extras);
  if (code === INVALID_PARAMS) return invalid("server_refused", text, "Check the arguments.", extras);
  return failed("server_refused", text, "Run the command again with --verbose to see the server's log.", extras);
}

/** What the SDK or the network threw, as one of our errors. */
export function explainFailure(name: string, method: string, error: unknown): KnirvError {
  const causes = causesOf(error);
  const own = causes.find((cause) => cause instanceof KnirvError);
  if (own) return own;
  if (error instanceof ProtocolError && error.code !== CUT_OFF) return refusal(name, error, method);
  const [status, extras] = [httpStatusOf(error), { cause: error }];
  const check = `Check its address: knirv mcp get ${name}`;
  if (status === 401 || status === 403)
    return denied("server_forbidden", `${name} refused access, with HTTP ${status}.`, "Check its headers.", extras);
  if (status !== undefined)
    return unreachable("server_unreachable", `${name} answered ${method} with HTTP ${status}.`, check, extras);
  if (error instanceof SdkError && error.code === SdkErrorCode.InvalidResult)
    return failed("bad_result", `${name} broke the protocol. ${error.message}`, "Tell its author.", extras);
  const root = causes.at(-1);
  const reason = (messageOf(root) || (codeOf(root) ?? "no reason was given")).slice(0, 500).replace(/\.$/, "");
  return unreachable("server_unreachable", `${name} cannot be reached: ${reason}.`, check, extras);
}
