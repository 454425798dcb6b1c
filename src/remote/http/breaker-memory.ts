import { existsSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import * as v from "valibot";
import type { Context } from "../../platform/context.js";
import { messageOf } from "../../platform/errors.js";
import { writeAtomically } from "../../platform/write-file.js";
import { hashContent } from "../../protocol/hash.js";

const FORMAT = "knirv.breaker.v1";
/** Failures further apart than this are not a run. */
const FORGET_AFTER_MS = 600_000;

const MemorySchema = v.object({
  format: v.literal(FORMAT),
  failures: v.number(),
  failedAt: v.number(),
  open: v.boolean(),
  reason: v.string(),
});

/** What earlier commands saw of an endpoint that is failing. */
export type BreakerMemory = Omit<v.InferOutput<typeof MemorySchema>, "format">;

function pathOf(ctx: Context, url: string): string {
  return join(ctx.paths.cache, "breakers", `${hashContent(url).slice(-32)}.json`);
}

/** It is only a cache, so a file that is damaged, old or from the future is no memory. */
export function recall(ctx: Context, url: string, cooldownMs: number): BreakerMemory | undefined {
  const path = pathOf(ctx, url);
  try {
    const memory = existsSync(path) ? v.parse(MemorySchema, JSON.parse(readFileSync(path, "utf8"))) : undefined;
    const age = ctx.now() - (memory?.failedAt ?? 0);
    return age >= 0 && age < cooldownMs + FORGET_AFTER_MS ? memory : undefined;
  } catch {
    return undefined;
  }
}

/** Each write is whole, so the worst that two commands at once can do is to count two failures as one. */
export function remember(ctx: Context, url: string, memory: BreakerMemory | undefined): void {
  const path = pathOf(ctx, url);
  try {
    if (memory) writeAtomically(path, JSON.stringify({ format: FORMAT, ...memory }), { replace: true });
    else if (existsSync(path)) rmSync(path, { force: true });
  } catch (error) {
    ctx.ui.debug(`The breaker's state was not saved: ${messageOf(error)}`);
  }
}
