import { createHash } from "node:crypto";
import { rmSync, statSync } from "node:fs";
import { open } from "node:fs/promises";
import type { ContentStream } from "../../ledger/ledger.js";
import type { Context, Progress } from "../../platform/context.js";
import { codeOf, KnirvError, messageOf, toKnirvError, unreachable, unverified } from "../../platform/errors.js";
import { formatBytes } from "../../platform/limits.js";
import type { ContentHash } from "../../protocol/hash.js";
import { digestOf, feedFile } from "../content-store.js";
import type { Source } from "./sources.js";

/** How long a source may send nothing. */
const STALL_MS = 30_000;
/** How often one source is asked, as long as each try brings more. */
const MAX_TRIES = 5;

export interface Transfer {
  hash: ContentHash;
  /** Where the bytes gather. What is there already is kept, and only the rest is asked for. */
  partial: string;
  maxBytes: number;
  progress: Progress;
  signal: Context["signal"];
}

/** Why a source was of no use. A fault of our own disk is thrown instead, since no other source would mend it. */
export type Miss = KnirvError | "absent";

const sizeOf = (path: string): number => statSync(path, { throwIfNoEntry: false })?.size ?? 0;

function wrongBytes(problem: string): KnirvError {
  return unverified("wrong_bytes", problem, "Ask its owner for a good copy.");
}

/** Ends the wait for a source that stalls, or that does not heed the signal. */
function patiently<T>(step: Promise<T>, signal: AbortSignal): Promise<T> {
  return new Promise((resolve, reject) => {
    const stop = (): void => reject(signal.reason);
    const timer = setTimeout(() => reject(new Error(`nothing came for ${STALL_MS / 1000} s`)), STALL_MS);
    signal.addEventListener("abort", stop);
    if (signal.aborted) stop();
    void step.then(resolve, reject).finally(() => {
      clearTimeout(timer);
      signal.removeEventListener("abort", stop);
    });
    timer.unref();
  });
}

function brokeOff(error: unknown): KnirvError {
  if (error instanceof KnirvError) return error;
  if (codeOf(error) === "EACCES") return toKnirvError(error);
  return unreachable("download_failed", `It broke off: ${messageOf(error)}.`, "Run the command again to resume.");
}

async function append(stream: ContentStream, transfer: Transfer): Promise<KnirvError | undefined> {
  const { partial, maxBytes, progress, signal } = transfer;
  const tooLarge = wrongBytes(`It has more than the ${formatBytes(maxBytes)} that are expected at most.`);
  if ((stream.total ?? 0) > maxBytes) return tooLarge;
  const hasher = createHash("sha256");
  const file = await open(partial, stream.offset > 0 ? "a" : "w", 0o600);
  let chunks: AsyncIterator<Uint8Array> | undefined;
  try {
    await feedFile(hasher, partial, signal);
    chunks = stream.chunks[Symbol.asyncIterator]();
    for (let done = stream.offset; ;) {
      const next = await patiently(chunks.next(), signal).catch(brokeOff);
      if (next instanceof KnirvError) return next;
      if (next.done) break;
      if ((done += next.value.length) > maxBytes) return tooLarge;
      const writing = file.writeFile(next.value);
      hasher.update(next.value);
      await writing;
      progress.update(done, stream.total);
    }
    if (digestOf(hasher) !== transfer.hash) return wrongBytes("Its bytes do not match the hash.");
    await file.sync();
    return undefined;
  } finally {
    chunks?.return?.().catch(() => undefined);
    await file.close();
  }
}

/** Fills `partial` from one source. Without a miss, the file has the hash and is on the disk. */
export async function transferFrom(source: Source, transfer: Transfer): Promise<Miss | undefined> {
  const { partial, signal } = transfer;
  for (let tries = 1; ; tries++) {
    const [before, over] = [sizeOf(partial), new AbortController()];
    try {
      const opening = source.open(before, AbortSignal.any([signal, over.signal]));
      const stream = await patiently(opening, signal).catch(brokeOff);
      signal.throwIfAborted();
      if (stream === undefined || stream instanceof KnirvError) return stream ?? "absent";
      const miss = await append(stream, transfer);
      if (miss === undefined) return undefined;
      signal.throwIfAborted();
      const wrong = miss.kind === "unverified";
      if (wrong) rmSync(partial, { force: true });
      // After a resumed download, the wrong bytes may be those that another source left.
      const worthRepeating = wrong ? stream.offset > 0 : sizeOf(partial) > before;
      if (!worthRepeating || tries >= MAX_TRIES) return miss;
    } finally {
      over.abort();
    }
  }
}
