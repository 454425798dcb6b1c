import { createReadStream, statSync } from "node:fs";
import type { Readable } from "node:stream";
import type { NodeStore } from "../../ledger/ledger.js";
import type { Context } from "../../platform/context.js";
import { interrupted } from "../../platform/errors.js";
import { badAnswer, isOk, refusalOf } from "../http/answer.js";
import { withFailover } from "../http/failover.js";
import { outageOf } from "../http/outage.js";
import type { Received, Request } from "../http/request.js";
import type { Service } from "../http/service.js";

async function* chunksOf(ctx: Context, url: string, stream: Readable): AsyncGenerator<Uint8Array> {
  try {
    yield* stream as AsyncIterable<Uint8Array>;
  } catch (error) {
    throw ctx.signal.aborted ? interrupted() : outageOf(url, error);
  }
}

/** Where a partial answer starts, and the size of the whole. */
function rangeOf({ status, headers }: Received): { offset: number; total: number | undefined } {
  const whole = status === 206 ? headers["content-range"] : `bytes 0-0/${String(headers["content-length"])}`;
  const [, start, total] = /^bytes (\d{1,15})-\d+\/(\d{1,15}$)?/.exec(String(whole)) ?? [];
  return { offset: Number(start), total: total === undefined ? undefined : Number(total) };
}

/** Packages are named by their hashes, so every request here can be repeated, and the reader checks the bytes. */
export function nodeStore(ctx: Context, service: Service): NodeStore {
  const send = (request: Request): Promise<Received> =>
    withFailover(ctx, service, (endpoint) => endpoint.send(request));

  const store: NodeStore = {
    async upload(hash, path) {
      const headers = { "content-type": "application/octet-stream", "content-length": String(statSync(path).size) };
      const body = (): Readable => createReadStream(path);
      const answer = await send({ method: "PUT", path: `/v1/packages/${hash}`, headers, body, transfer: "up" });
      if (!isOk(answer)) throw refusalOf(answer);
    },

    async download(hash, offset) {
      const headers: Record<string, string> = offset > 0 ? { range: `bytes=${offset}-` } : {};
      const answer = await send({ path: `/v1/packages/${hash}`, headers, transfer: "down" });
      if (answer.status === 404) return undefined;
      if (answer.status === 416 && offset > 0) return store.download(hash, 0);
      if (!answer.stream) throw refusalOf(answer);
      // A reader may never start, and a stream that then times out must not end the process.
      answer.stream.on("error", () => undefined);
      const range = rangeOf(answer);
      if ([0, offset].includes(range.offset)) return { ...range, chunks: chunksOf(ctx, answer.url, answer.stream) };
      answer.stream.destroy();
      throw badAnswer(answer.url, "it is not the range that was asked for");
    },
  };
  return store;
}
