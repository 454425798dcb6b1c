import type { IncomingMessage } from "node:http";
import type * as v from "valibot";
import { invalid, type KnirvError } from "../../platform/errors.js";
import { nestsDeeperThan } from "../../platform/json.js";
import { formatBytes, MAX_DEPTH, MIB } from "../../platform/limits.js";
import { parseShape } from "../../platform/shape.js";
import { fromUtf8 } from "../../protocol/bytes.js";

const MAX_BODY_BYTES = MIB;
const BODY_MS = 30_000;

export function badRequest(problem: string): KnirvError {
  return invalid("bad_request", `The request cannot be used: ${problem}.`, "See /openapi.json for what it takes.");
}

export function tooLarge(limit: number): KnirvError {
  return invalid("too_large", `The request is larger than ${formatBytes(limit)}.`, "Send less at a time.");
}

/** Leaves the connection whole when it gives up, so that the refusal can still be sent. */
function readBody(request: IncomingMessage, limit: number): Promise<Buffer> {
  return new Promise((resolve, reject) => {
    if (Number(request.headers["content-length"]) > limit) throw tooLarge(limit);
    if (request.destroyed) throw badRequest("it was cut short");
    const chunks: Buffer[] = [];
    let size = 0;
    const timer = setTimeout(() => end(invalid("too_slow", "The request took too long.", "Send it again.")), BODY_MS);
    const onClose = (): void => end(badRequest("it was cut short"));
    const onData = (chunk: Buffer): unknown =>
      (size += chunk.length) > limit ? end(tooLarge(limit)) : chunks.push(chunk);
    function end(error?: Error): void {
      clearTimeout(timer);
      request.off("data", onData).off("close", onClose).off("end", end);
      if (error) reject(error);
      else resolve(Buffer.concat(chunks));
    }
    request.on("data", onData).on("close", onClose).on("end", end);
  });
}

export function parseJsonBytes(bytes: Uint8Array): unknown {
  let value: unknown;
  try {
    value = bytes.length === 0 ? {} : JSON.parse(fromUtf8(bytes));
  } catch {
    throw badRequest("it is not JSON");
  }
  if (nestsDeeperThan(value, MAX_DEPTH)) throw badRequest(`it nests more than ${MAX_DEPTH} levels deep`);
  return value;
}

export async function readJsonBody(request: IncomingMessage, limit: number = MAX_BODY_BYTES): Promise<unknown> {
  return parseJsonBytes(await readBody(request, limit));
}

type Described = v.GenericSchema & { entries?: Record<string, Described>; wrapped?: Described };

/** A URL holds only text, so each parameter is first read as the type that its schema wants. Blank ones are absent. */
export function parseParameters<Input>(
  schema: v.GenericSchema<unknown, Input>,
  given: Record<string, readonly string[]>,
): Input {
  const typed = Object.entries((schema as Described).entries ?? {}).flatMap(([name, field]): [string, unknown][] => {
    const texts = (given[name] ?? []).filter((text) => text !== "");
    const { type } = field.wrapped ?? field;
    const [text] = texts;
    if (text === undefined) return [];
    if (type === "array") return [[name, texts.flatMap((one) => one.split(","))]];
    if (type === "boolean" && /^(true|false)$/.test(text)) return [[name, text === "true"]];
    return [[name, type === "number" && /^-?\d{1,16}$/.test(text) ? Number(text) : text]];
  });
  return parseShape(schema, Object.fromEntries(typed), badRequest);
}
