import { setTimeout as sleep } from "node:timers/promises";
import { recordQuery } from "../../ledger/queries/records.js";
import { checkPolicy } from "../../mcp/config/policy.js";
import { connect } from "../../mcp/connect.js";
import { plainFetch } from "../../mcp/http/fetch.js";
import type { Context } from "../../platform/context.js";
import { failed, KnirvError, unverified } from "../../platform/errors.js";
import { getKey, type Json, type JsonObject, objectsOf, textOf } from "../../platform/json.js";
import { contentPath, storeContent } from "../../plugins/content-store.js";
import { isPlainlyPrivate } from "../../plugins/fetch/addresses.js";
import { allowsPrivate } from "../../plugins/fetch/trust.js";
import { type Descriptor, kindOf, SERVER_FORMAT } from "../../protocol/descriptor.js";
import { hashContent, hashJson, type TxHash } from "../../protocol/hash.js";
import { parseMemoryRequest } from "../../protocol/memory.js";
import { type CallInteraction, isOpen } from "../../protocol/record.js";
import type { Callable } from "../calls/callable.js";
import { schemasOf } from "../calls/schemas.js";
import { isOwnLedger, ledgerOf } from "../ledger.js";
import { senderOf } from "../sender.js";
import { resultText } from "../servers/items.js";
import { signPayment } from "./payment.js";
import { ERROR_KEY, isWrapped, PAYMENT_KEY } from "./wire.js";

/** The caller's node can be a follower, a little behind the host's. */
const SETTLE_TRIES = 20;
const SETTLE_PAUSE_MS = 100;

function interactionOf(descriptor: Descriptor, input: Json): CallInteraction {
  const kind = kindOf(descriptor);
  if (kind === "MEMORY_SERVICE")
    return ["write", "delete"].includes(parseMemoryRequest(input).operation) ? "MEMORY_WRITE" : "MEMORY_READ";
  const interactions: Partial<Record<typeof kind, CallInteraction>> = {
    PLUGIN: "PLUGIN_EXECUTION",
    TOOL: "TOOL_INVOCATION",
    PROCEDURE: "PROCEDURE_RUN",
    PROMPT: "PROMPT_USAGE",
  };
  return interactions[kind] ?? "RESOURCE_ACCESS";
}

/** A ledger that is itself on a private address may name others there. A public one may not. */
async function mayBePrivate(ctx: Context): Promise<boolean> {
  const { location } = await ledgerOf(ctx);
  return (
    isOwnLedger(ctx) || allowsPrivate(ctx) || (URL.canParse(location) && isPlainlyPrivate(new URL(location).hostname))
  );
}

function hostRefusal(id: string, result: JsonObject): KnirvError {
  const error = getKey(result._meta, ERROR_KEY);
  const kind = (["invalid", "not_found", "denied", "unverified"] as const).find((one) => one === textOf(error, "kind"));
  const code = /^\w{1,64}$/.exec(textOf(error, "code") ?? "")?.[0] ?? "host_failed";
  const message = `The host of ${id} says: ${(textOf(error, "message") ?? resultText(result)).slice(0, 2000)}`;
  return new KnirvError(kind ?? "failed", code, message, "Check the input, or tell its owner.");
}

/** An answer counts only if it is what the host signed for on the ledger. */
async function checkAgainstRecord(ctx: Context, id: string, recordId: TxHash, output: Json): Promise<void> {
  const ledger = await ledgerOf(ctx);
  let record = await ledger.read(recordQuery, { id: recordId });
  for (let tries = 0; tries < SETTLE_TRIES && (!record || isOpen(record)); tries++) {
    await sleep(SETTLE_PAUSE_MS, undefined, { signal: ctx.signal });
    record = await ledger.read(recordQuery, { id: recordId });
  }
  if (record?.status === "success" && record.outputHash === hashJson(output)) return;
  throw unverified(
    "output_mismatch",
    `The answer from the host of ${id} is not the one on its record.`,
    "Do not use it.",
  );
}

function keepContent(ctx: Context, id: string, output: Json, result: JsonObject): string | undefined {
  const hash = textOf(output, "contentHash");
  if (hash === undefined) return undefined;
  const [blob = ""] = objectsOf(result, "content").flatMap(({ resource }) => textOf(resource, "blob") ?? []);
  const content = Buffer.from(blob, "base64");
  if (hashContent(content) === hash) return contentPath(ctx, storeContent(ctx, content));
  throw unverified("hash_mismatch", `The content from the host of ${id} does not have its hash.`, "Tell its owner.");
}

/** A capability that its owner's gateway runs. The host claims the record, runs the call and completes it. */
export function hostedCallable(
  ctx: Context,
  descriptor: Descriptor,
  hosting: NonNullable<Descriptor["hosting"]>,
): Callable {
  const { id, owner } = descriptor;
  const { inputSchema } = schemasOf(descriptor);
  const server = { name: new URL(hosting.url).host, type: "http", url: hosting.url } as const;
  const isServers = descriptor.executionPointer === SERVER_FORMAT;
  return {
    inputSchema,
    async prepare(input) {
      const interaction = interactionOf(descriptor, input);
      checkPolicy(ctx, server.name, server);
      const connection = await connect(ctx, server, {
        capabilities: {},
        fetch: plainFetch(ctx, await mayBePrivate(ctx)),
      });
      let file: string | undefined;
      return {
        interaction,
        executor: hosting.executor ?? owner,
        report: () => ({ file, server: isServers ? server.name : undefined }),
        async run({ limits: { timeoutMs }, signal, recordId }) {
          if (recordId === undefined)
            throw failed("internal", "A hosted call needs a record.", "Report this as a bug.");
          const occasion = { chainId: (await ledgerOf(ctx)).genesis.chainId, now: ctx.now() };
          const _meta = { [PAYMENT_KEY]: signPayment((await senderOf(ctx)).signer, recordId, occasion) };
          const params = { name: id, arguments: isWrapped(inputSchema) ? { input } : input, _meta };
          const result = await connection.request("tools/call", params, { signal, timeoutMs });
          if (result.isError === true) throw hostRefusal(id, result);
          const output = getKey(result.structuredContent, "output") ?? null;
          await checkAgainstRecord(ctx, id, recordId, output);
          if (interaction === "RESOURCE_ACCESS" && !isServers) file = keepContent(ctx, id, output, result);
          return output;
        },
      };
    },
  };
}
