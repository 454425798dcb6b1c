import { ProtocolError, ProtocolErrorCode } from "@modelcontextprotocol/server";
import { toKnirvError } from "../../platform/errors.js";
import { isObject, type Json, type JsonObject } from "../../platform/json.js";
import type { Called } from "../../sdk/calls/invoke.js";
import { ERROR_KEY, PRICE_KEY, RECORD_KEY } from "../../sdk/hosting/wire.js";
import type { ItemKind } from "../../sdk/servers/items.js";

export function withMeta(value: JsonObject, meta: JsonObject): JsonObject {
  return { ...value, _meta: { ...(isObject(value._meta) && value._meta), ...meta } };
}

export function withReceipt(result: JsonObject, { recordId, price, totalPrice }: Called): JsonObject {
  return withMeta(result, { [RECORD_KEY]: recordId, [PRICE_KEY]: totalPrice ?? price });
}

export function textBlock(value: Json): JsonObject {
  return { type: "text", text: typeof value === "string" ? value : JSON.stringify(value) };
}

export function toolResult(output: Json): JsonObject {
  return { content: [textBlock(output)], ...(isObject(output) && { structuredContent: output }) };
}

/**
 * A server's own failure is passed on as it was. Ours is a tool error with the cause and the next step, which a model
 * can act on; for a prompt or a resource, which have no such thing, it is thrown as a protocol error.
 */
export function failureResult(kind: ItemKind, cause: unknown): JsonObject {
  if (cause instanceof ProtocolError) throw cause;
  const error = toKnirvError(cause);
  const { result, rpc, recordId, ...details } = error.details as JsonObject;
  const receipt: JsonObject = recordId === undefined ? {} : { [RECORD_KEY]: recordId };
  if (isObject(result)) return withMeta(result, receipt);
  if (isObject(rpc)) throw ProtocolError.fromError(rpc.code as number, rpc.message as string, rpc.data);
  const { code, message, hint } = error;
  const _meta = { ...receipt, [ERROR_KEY]: { ...details, kind: error.kind, code, message, hint } };
  if (kind === "tools") return { content: [textBlock(`${message}\n${hint}`)], isError: true, _meta };
  const isCallers = error.kind === "invalid" || error.kind === "not_found";
  throw new ProtocolError(
    isCallers ? ProtocolErrorCode.InvalidParams : ProtocolErrorCode.InternalError,
    `${message} ${hint}`,
    _meta,
  );
}
