import { createReadStream, statSync } from "node:fs";
import { isAbsolute } from "node:path";
import { fileURLToPath } from "node:url";
import type { ContentStream } from "../../ledger/ledger.js";
import type { Context } from "../../platform/context.js";
import { invalid, notFound, unreachable } from "../../platform/errors.js";
import { MIB } from "../../platform/limits.js";
import { getSetting } from "../../platform/settings.js";
import { allowsPrivate, privateLocation } from "./trust.js";

/** A place that may have some content. */
export interface Source {
  name: string;
  /** `undefined` if it does not have it. */
  open(offset: number, signal: AbortSignal): Promise<ContentStream | undefined>;
}

async function openHttp(
  ctx: Context,
  url: string,
  options: { offset: number; signal: AbortSignal; trusted: boolean },
): Promise<ContentStream | undefined> {
  const { offset } = options;
  const { guardedFetch } = await import("./guarded.js");
  const headers = offset > 0 ? { range: `bytes=${offset}-` } : { "accept-encoding": "identity" };
  const response = await guardedFetch(ctx, url, { ...options, headers: Object.entries(headers) });
  const chunks = (response.body ?? []) as AsyncIterable<Uint8Array>;
  const [, start, total] = /^bytes (\d+)-\d+\/(\d+|\*)$/.exec(response.headers.get("content-range") ?? "") ?? [];
  if (response.status === 206 && Number(start) === offset) return { chunks, offset, total: Number(total) || undefined };
  if (response.status === 200)
    return { chunks, offset: 0, total: Number(response.headers.get("content-length")) || undefined };
  await response.body?.cancel();
  if (offset > 0 && [206, 416].includes(response.status)) return openHttp(ctx, url, { ...options, offset: 0 });
  if ([404, 410].includes(response.status)) return undefined;
  throw unreachable("bad_status", `It answered with status ${response.status}.`, "Try again later.");
}

function gatewayUrl(ctx: Context, hint: string): string {
  const gateway = getSetting(ctx, "fetch.ipfsGateway");
  if (gateway === undefined)
    throw notFound("no_ipfs_gateway", "No IPFS gateway is set.", "Set one: knirv config set fetch.ipfsGateway <url>");
  const [, cid, path = ""] = /^ipfs:\/\/(?:ipfs\/)?([a-z\d]+)(\/[^?#]*)?$/i.exec(hint) ?? [];
  const root = new URL(`${gateway.replace(/(\/ipfs)?\/*$/, "")}/ipfs/${cid}`).href;
  const url = new URL(root + path).href;
  // The gateway is trusted, so a path must not climb to its other pages.
  if (cid !== undefined && `${url}/`.startsWith(`${root}/`) && !/%2f|%5c/i.test(path)) return url;
  throw invalid("bad_hint", "It is not ipfs://<cid>/<path>.", "Its owner must correct it.");
}

function openFile(hint: string, offset: number): ContentStream | undefined {
  const path = isAbsolute(hint) ? hint : fileURLToPath(hint);
  const stats = statSync(path, { throwIfNoEntry: false });
  if (!stats?.isFile()) return undefined;
  // Opened when it is first read, so that a failure to open has a listener.
  const read = (): AsyncIterator<Uint8Array> =>
    createReadStream(path, { start: offset, highWaterMark: MIB })[Symbol.asyncIterator]();
  return { chunks: { [Symbol.asyncIterator]: read }, offset, total: stats.size };
}

function kindOf(hint: string): "http" | "ipfs" | "file" | "other" {
  if (/^https?:\/\//i.test(hint)) return "http";
  if (/^ipfs:\/\//i.test(hint)) return "ipfs";
  return /^file:/i.test(hint) || isAbsolute(hint) ? "file" : "other";
}

/** The places that location hints name: web servers, then IPFS, then files, each in the order given. */
export function sourcesOf(ctx: Context, hints: readonly string[], trusted: boolean): Source[] {
  const openers: Record<ReturnType<typeof kindOf>, (hint: string) => Source["open"]> = {
    http: (hint) => (offset, signal) => openHttp(ctx, hint, { offset, signal, trusted }),
    ipfs: (hint) => async (offset, signal) => openHttp(ctx, gatewayUrl(ctx, hint), { offset, signal, trusted: true }),
    file: (hint) => async (offset) => {
      if (trusted || allowsPrivate(ctx)) return openFile(hint, offset);
      throw privateLocation("A remote ledger may not name a file on this machine");
    },
    other: () => async () => {
      throw invalid("bad_hint", "It is not an https, ipfs or file location.", "Its owner must correct it.");
    },
  };
  return Object.entries(openers).flatMap(([kind, opener]) =>
    hints
      .filter((hint) => kindOf(hint) === kind)
      .map((hint) => ({
        name: hint.replace(/\/\/[^/]*@|\?.*/gs, (part) => (part[0] === "/" ? "//" : "")),
        open: opener(hint),
      })),
  );
}
