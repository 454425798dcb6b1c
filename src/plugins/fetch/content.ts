import { existsSync, renameSync } from "node:fs";
import { dirname } from "node:path";
import type { NodeStore } from "../../ledger/ledger.js";
import type { Context } from "../../platform/context.js";
import { codeOf, KnirvError, notFound, unverified } from "../../platform/errors.js";
import { MIB } from "../../platform/limits.js";
import { withLock } from "../../platform/lock.js";
import { makePrivateFolder, syncFolder } from "../../platform/write-file.js";
import type { ContentHash } from "../../protocol/hash.js";
import { contentPath, hashFile } from "../content-store.js";
import { type Source, sourcesOf } from "./sources.js";
import { transferFrom } from "./transfer.js";

const MAX_CONTENT_BYTES = 64 * 1024 * MIB;
const MAX_HINTS = 16;

export interface ContentRequest {
  hash: ContentHash;
  hints?: readonly string[] | undefined;
  /** What messages and the progress bar call it. */
  label: string;
  /** Whether the hints are the user's own or the local ledger's, and so may name files and private addresses. */
  trusted: boolean;
  store?: NodeStore | undefined;
  /** A source that sends more is given up. */
  maxBytes?: number | undefined;
  /** `ctx.signal` unless given. */
  signal?: AbortSignal | undefined;
}

interface Skipped {
  source: string;
  error: KnirvError;
}

function nowhere({ label }: ContentRequest, skipped: readonly Skipped[]): KnirvError {
  const details = {
    skipped: skipped.map(({ source, error }) => ({ source, code: error.code, reason: error.message })),
  };
  const gravest = ["unverified", "denied", "unreachable", "not_found"]
    .map((kind) => skipped.find(({ error }) => error.kind === kind))
    .find((found) => found !== undefined);
  const message = `No good copy of ${label} was found.`;
  if (!gravest) return notFound("content_not_found", message, "Ask its owner for a copy.", { details });
  const { kind, code, hint, message: reason } = gravest.error;
  return new KnirvError(kind, code, `${message} ${gravest.source}: ${reason}`, hint, { details });
}

async function download(ctx: Context, request: ContentRequest, path: string): Promise<void> {
  const { hash, label, store, hints = [], maxBytes = MAX_CONTENT_BYTES, signal = ctx.signal } = request;
  const node: Source[] = store ? [{ name: "the node's store", open: (offset) => store.download(hash, offset) }] : [];
  const partial = `${path}.partial`;
  const skipped: Skipped[] = [];
  makePrivateFolder(dirname(path));
  for (const source of [...node, ...sourcesOf(ctx, hints.slice(0, MAX_HINTS), request.trusted)]) {
    const progress = ctx.ui.progress(label, "bytes");
    const miss = await transferFrom(source, { hash, partial, maxBytes, progress, signal }).finally(() =>
      progress.finish(),
    );
    if (miss === undefined) {
      renameSync(partial, path);
      return syncFolder(dirname(path));
    }
    if (miss === "absent" && node.includes(source)) continue;
    const error =
      miss === "absent" ? notFound("content_not_found", "It is not there.", "Ask its owner for a copy.") : miss;
    ctx.ui.warn(`Skipped ${source.name}: ${error.message}`);
    skipped.push({ source: source.name, error });
  }
  throw nowhere(request, skipped);
}

/** One process downloads, for as long as it takes, and the others wait for its file. */
async function exclusively(ctx: Context, name: string, work: () => Promise<void>): Promise<void> {
  try {
    await withLock(ctx, name, work);
  } catch (error) {
    if (codeOf(error) !== "database_busy") throw error;
    await exclusively(ctx, name, work);
  }
}

/** The path, in the home's store, of content that has just been checked against its hash. Leave the file as it is. */
export async function fetchContent(ctx: Context, request: ContentRequest): Promise<string> {
  const path = contentPath(ctx, request.hash);
  const within = { ...ctx, signal: request.signal ?? ctx.signal };
  const isStored = async (): Promise<boolean> =>
    existsSync(path) && (await hashFile(within, path, request.label)).hash === request.hash;
  if (await isStored()) return path;
  const altered = existsSync(path);
  try {
    await exclusively(within, path, async () => ((await isStored()) ? undefined : download(ctx, request, path)));
  } catch (error) {
    if (!altered || !(error instanceof KnirvError) || error.kind !== "not_found") throw error;
    const message = `The stored package ${path} does not match the hash on the ledger, so it was not used.`;
    throw unverified("package_altered", message, "Replace it with a good copy of the package.");
  }
  if (altered) ctx.ui.warn(`The stored copy of ${request.label} had been altered, and was replaced.`);
  return path;
}
