import { isUtf8 } from "node:buffer";
import { statSync } from "node:fs";
import type { Context } from "../../platform/context.js";
import type { JsonObject } from "../../platform/json.js";
import { MIB } from "../../platform/limits.js";
import { readBytes } from "../../platform/read-file.js";
import { parseShape, rejectIn } from "../../platform/shape.js";
import { fetchContent } from "../../plugins/fetch/content.js";
import { type Descriptor, GivenHashSchema } from "../../protocol/descriptor.js";
import type { Callable } from "../calls/callable.js";
import { LONG_TIMEOUT_MS, withinTimeLimit } from "../calls/limits.js";
import { schemasOf } from "../calls/schemas.js";
import { isOwnLedger, ledgerOf } from "../ledger.js";

/** The largest text that is also part of the output, for an agent or a later step to read. */
const MAX_INLINE_BYTES = MIB / 4;

function inlineText(path: string, size: number): string | undefined {
  const bytes = size <= MAX_INLINE_BYTES ? Buffer.from(readBytes(path)) : undefined;
  return bytes && isUtf8(bytes) && !bytes.includes(0) ? bytes.toString() : undefined;
}

/**
 * Fetches and verifies a resource's content. The output has no local path, so its hash is the same for every caller.
 * A resource without a content hash, such as an API, gives what its descriptor says of it.
 */
export function resourceCallable(ctx: Context, descriptor: Descriptor): Callable {
  const { id, name, resourceType, contentHash, schema, customMetadata } = descriptor;
  const reject = rejectIn(`The content hash of ${id}`, "bad_descriptor", "Its owner must update it.");
  const hash = contentHash === undefined ? undefined : parseShape(GivenHashSchema, contentHash, reject);
  const { summary, accessInfo, locationHints } = schema ?? {};
  const facts = { name, resourceType, mimeType: customMetadata?.mimeType, summary, accessInfo };
  const defined = (output: object): JsonObject => JSON.parse(JSON.stringify(output)) as JsonObject;
  return {
    inputSchema: schemasOf(descriptor).inputSchema,
    async prepare() {
      let file: string | undefined;
      return {
        interaction: "RESOURCE_ACCESS",
        timeoutMs: LONG_TIMEOUT_MS,
        async run(terms) {
          if (hash === undefined) return defined({ ...facts, locationHints });
          const { store } = await ledgerOf(ctx);
          const maxBytes = typeof customMetadata?.size === "number" ? customMetadata.size : undefined;
          const request = { hash, hints: locationHints, label: id, trusted: isOwnLedger(ctx), store, maxBytes };
          file = await withinTimeLimit(terms, (signal) => fetchContent(ctx, { ...request, signal }));
          const { size } = statSync(file);
          return defined({ ...facts, contentHash: hash, size, text: inlineText(file, size) });
        },
        report: () => ({ file }),
      };
    },
  };
}
