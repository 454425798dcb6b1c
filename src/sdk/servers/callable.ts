import { resolveServer } from "../../mcp/config/resolve.js";
import { connect } from "../../mcp/connect.js";
import type { Connection } from "../../mcp/connection.js";
import type { Hooks } from "../../mcp/hooks.js";
import type { Context } from "../../platform/context.js";
import { failed, invalid } from "../../platform/errors.js";
import { isObject, type Json, type JsonObject } from "../../platform/json.js";
import { getSetting } from "../../platform/settings.js";
import { tooMuchOutput } from "../../plugins/sandbox.js";
import type { Descriptor } from "../../protocol/descriptor.js";
import { hashJson } from "../../protocol/hash.js";
import type { Callable, RunTerms } from "../calls/callable.js";
import { notCallable, schemasOf } from "../calls/schemas.js";
import { attended } from "./attend.js";
import { type ItemKind, resultText, TRAITS } from "./items.js";
import { changedDefinition, type Pin, pinnedPart, pinOf } from "./pin.js";
import { recordingSamples } from "./samples.js";

export interface ItemCall {
  /** The id that the call is recorded under. */
  id: string;
  connection: Connection;
  kind: ItemKind;
  item: JsonObject;
  /** A tool's or a prompt's arguments. */
  input: Json;
}

/** Runs a call that is on the record. Its output is MCP's own result; one with `isError` is a failure, and refunded. */
export async function runItem(ctx: Context, call: ItemCall, terms: RunTerms): Promise<JsonObject> {
  const { id, connection, kind, item, input } = call;
  const { limits, signal, recordId, meta } = terms;
  const { method, key } = TRAITS[kind];
  const params = {
    [key]: item[key] ?? "",
    ...(kind !== "resources" && { arguments: input }),
    ...(meta && { _meta: meta }),
  };
  const send = (hooks: Hooks): Promise<JsonObject> =>
    connection.request(method, params, {
      signal,
      timeoutMs: limits.timeoutMs,
      hooks: recordingSamples(ctx, hooks, { id, recordId }),
      tool: kind === "tools" ? item : undefined,
    });
  const result = await (terms.hooks ? send(terms.hooks) : attended(ctx, connection.name, terms.answers, send));
  if (Buffer.byteLength(JSON.stringify(result)) > limits.outputBytes) throw tooMuchOutput(limits);
  if (result.isError !== true) return result;
  const message = `${id} failed: ${resultText(result).slice(0, 2000) || "it gave no reason."}`;
  throw failed("tool_error", message, "Check its input.", { details: { result } });
}

const hashes = new WeakMap<JsonObject, string>();

/** The server's own definition of a pinned item, if it is still the one that was registered. */
async function liveItem(ctx: Context, id: string, pin: Pin, connection: Connection): Promise<JsonObject> {
  const { kind, definition, definitionHash } = pin;
  const items = await connection.list(kind, {
    signal: ctx.signal,
    timeoutMs: 1000 * getSetting(ctx, "limits.timeout"),
  });
  const live = items.find((item) => item[TRAITS[kind].key] === definition[TRAITS[kind].key]);
  if (live && !hashes.has(live)) hashes.set(live, hashJson(pinnedPart(kind, live)));
  if (live && hashes.get(live) === definitionHash) return live;
  throw await changedDefinition(id, pin, live && pinnedPart(kind, live));
}

/** An open connection, or else how long the server has to start. */
type Way = { connection?: Connection; timeoutMs?: number | undefined };

/** Makes the callable of a registered tool, prompt or resource of one of the caller's own servers. */
export function serverCallables(descriptor: Descriptor): (ctx: Context, way: Way) => Callable {
  const [pin, { id }, { inputSchema }] = [pinOf(descriptor), descriptor, schemasOf(descriptor)];
  if (!pin) throw notCallable(descriptor);
  const { kind, server } = pin;
  return (ctx, { connection: given, timeoutMs }) => ({
    inputSchema,
    async prepare(input) {
      if (!isObject(input)) throw invalid("bad_input", `The input of ${id} must be a JSON object.`, "Give key=value.");
      const connection = given ?? (await connect(ctx, await resolveServer(ctx, server), { timeoutMs }));
      const item = await liveItem(ctx, id, pin, connection);
      return {
        interaction: TRAITS[kind].interaction,
        report: () => ({ server }),
        run: (terms) => runItem(ctx, { id, connection, kind, item, input }, terms),
      };
    },
  });
}
