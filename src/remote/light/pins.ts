import { join } from "node:path";
import * as v from "valibot";
import type { Context } from "../../platform/context.js";
import { editJsonFile, type JsonEdit, readJsonObject } from "../../platform/edit-json.js";
import type { JsonObject } from "../../platform/json.js";
import { parseShape, rejectIn } from "../../platform/shape.js";

const FORMAT = "knirv.pins.v1";

const PinsSchema = v.object({
  format: v.optional(v.literal(FORMAT)),
  /** By verifier key: entry 0 in base64, and the largest checkpoint that any endpoint has shown. */
  chains: v.optional(v.record(v.string(), v.object({ genesis: v.string(), checkpoint: v.string() })), {}),
  /** By URL: its key, and the largest checkpoint that it has shown itself. */
  endpoints: v.optional(v.record(v.string(), v.object({ key: v.string(), checkpoint: v.string() })), {}),
});

export type Pins = v.InferOutput<typeof PinsSchema>;

function pinsPath(ctx: Context): string {
  return join(ctx.paths.data, "networks", "pins.json");
}

function parsePins(ctx: Context, stored: JsonObject): Pins {
  const hint = "Restore the file. Deleting it makes knirv trust every node afresh.";
  return parseShape(PinsSchema, stored, rejectIn(pinsPath(ctx), "bad_pins", hint));
}

export function readPins(ctx: Context): Pins {
  return parsePins(ctx, readJsonObject(pinsPath(ctx)));
}

/** `edits` sees the pins as they are under the lock. */
export function editPins(ctx: Context, edits: (pins: Pins) => JsonEdit[]): Promise<void> {
  return editJsonFile(ctx, pinsPath(ctx), (stored) => [[["format"], FORMAT], ...edits(parsePins(ctx, stored))]);
}

/** Forgets the chains at these URLs, under every URL that they were seen at. Returns their keys. */
export async function forgetPins(ctx: Context, urls: readonly string[]): Promise<string[]> {
  let keys: string[] = [];
  await editPins(ctx, ({ endpoints }) => {
    keys = [...new Set(urls.flatMap((url) => endpoints[url]?.key ?? []))];
    const seenAt = Object.entries(endpoints).filter(([, { key }]) => keys.includes(key));
    const paths = [...keys.map((key) => ["chains", key]), ...seenAt.map(([url]) => ["endpoints", url])];
    return paths.map((path) => [path, undefined]);
  });
  return keys;
}
