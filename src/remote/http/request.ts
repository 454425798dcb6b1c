import { setMaxListeners } from "node:events";
import type { Readable } from "node:stream";
import type { Dispatcher } from "undici";
import type { Context } from "../../platform/context.js";
import { interrupted, KnirvError } from "../../platform/errors.js";
import { formatBytes, KIB, MIB } from "../../platform/limits.js";
import { VERSION } from "../../platform/version.js";
import { toWireJson } from "../../protocol/amount.js";
import { type Answer, badAnswer, isOk } from "./answer.js";
import { authorization, forgetCredentials } from "./credentials.js";
import { dispatcherOf } from "./dispatcher.js";
import { outageOf, timedOut } from "./outage.js";
import type { Service } from "./service.js";

export const MAX_ANSWER_BYTES = 64 * MIB;
/** The most that is read of an answer that is not a success. */
const MAX_REFUSAL_BYTES = 256 * KIB;
/** A file may take long as a whole, so its time-out is for a silence; this bounds one that trickles. */
const MAX_TRANSFER_MS = 3_600_000;

export interface Request {
  /** GET, or POST if there is `json`. */
  method?: string;
  /** From the endpoint's own path on, starting with a slash. */
  path: string;
  /** Names in lower case. */
  headers?: Record<string, string>;
  /** Sent as wire JSON. */
  json?: unknown;
  /** A function, because a retry needs a stream of its own. */
  body?: () => Uint8Array | Readable;
  /** A file goes up or comes down. A successful answer's body is then left in `stream`. */
  transfer?: "up" | "down";
  /** It must not be repeated blindly, because it may have been acted on. */
  once?: boolean;
  /** It goes without the stored token. */
  anonymous?: boolean;
}

export interface Received extends Answer {
  stream?: Readable;
}

async function readBody(url: string, { statusCode, body }: Dispatcher.ResponseData): Promise<Buffer> {
  const limit = isOk({ status: statusCode }) ? MAX_ANSWER_BYTES : MAX_REFUSAL_BYTES;
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of body as AsyncIterable<Buffer>) {
    if ((size += chunk.length) <= limit) chunks.push(chunk);
    else if (limit === MAX_REFUSAL_BYTES) break;
    else throw badAnswer(url, `it is larger than ${formatBytes(limit)}`);
  }
  return Buffer.concat(chunks);
}

/** One try at one endpoint, within the service's time-out. Any status is an answer; no answer is an `Outage`. */
export async function requestOnce(ctx: Context, service: Service, url: string, request: Request): Promise<Received> {
  const hasJson = request.json !== undefined;
  const method = request.method ?? (hasJson ? "POST" : "GET");
  const headers = {
    "user-agent": `knirv/${VERSION}`,
    accept: "application/json, */*;q=0.5",
    ...(hasJson && { "content-type": "application/json" }),
    ...(request.anonymous ? {} : await authorization(ctx, service, url)),
    ...request.headers,
  };
  const dispatcher = await dispatcherOf(ctx);
  const target = new URL(url + request.path);
  const stop = new AbortController();
  const abort = (): void => stop.abort();
  const timer = setTimeout(abort, request.transfer ? MAX_TRANSFER_MS : service.timeoutMs);
  const finish = (): void => {
    clearTimeout(timer);
    ctx.signal.removeEventListener("abort", abort);
  };
  setMaxListeners(0, ctx.signal);
  ctx.signal.addEventListener("abort", abort);
  const started = performance.now();
  let stream: Readable | undefined;
  try {
    ctx.signal.throwIfAborted();
    const pending = dispatcher.request({
      origin: target.origin,
      path: target.pathname + target.search,
      method,
      headers,
      body: hasJson ? toWireJson(request.json) : request.body?.(),
      signal: stop.signal,
      headersTimeout: request.transfer ? service.timeoutMs : 0,
      bodyTimeout: request.transfer ? service.timeoutMs : 0,
    });
    // undici looks at a signal only once it has a connection.
    const stopped = new Promise<never>((_, reject) => stop.signal.addEventListener("abort", reject));
    const response = await Promise.race([pending, stopped]);
    const { statusCode: status } = response;
    ctx.ui.debug(
      `${method} ${target.origin}${target.pathname}: ${status} in ${Math.round(performance.now() - started)} ms`,
    );
    if (status === 401) await forgetCredentials(ctx);
    if (request.transfer === "down" && isOk({ status })) stream = response.body.once("close", finish);
    const body = stream ? Buffer.alloc(0) : await readBody(url, response);
    return { url, status, headers: response.headers, body, stream };
  } catch (error) {
    if (ctx.signal.aborted) throw interrupted();
    if (error instanceof KnirvError) throw error;
    throw stop.signal.aborted ? timedOut(url, service.timeoutMs) : outageOf(url, error);
  } finally {
    if (!stream) finish();
  }
}
