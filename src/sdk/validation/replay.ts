import type { Context } from "../../platform/context.js";
import { invalid, type KnirvError, unverified } from "../../platform/errors.js";
import type { Json } from "../../platform/json.js";
import { type ContentHash, hashJson, type TxHash } from "../../protocol/hash.js";
import { isExternal, isOpen, type ShownRecord } from "../../protocol/record.js";
import { getRecord } from "../audit/records.js";
import { buildInput, type InputParts } from "../calls/input.js";
import { type LimitChoices, limitsOf } from "../calls/limits.js";
import { findCapability } from "../capabilities/find.js";
import { loadRegisteredPlugin } from "../plugins/registered.js";
import { isPluginFault, PLUGIN_FAULTS, runChecked } from "./cases.js";

export interface Replayed {
  valid: true;
  recordId: TxHash;
  /** For a call that succeeded. */
  output?: Json;
  outputHash?: ContentHash;
  /** For one that failed, the code with which it failed again. */
  error?: string;
}

function differs({ outputHash, error }: ShownRecord, now: string): KnirvError {
  const message = `The replay ${now}, but the record has ${outputHash ?? `the error ${error}`}.`;
  return unverified(
    "replay_differs",
    message,
    "Either the record is false, or the plugin depends on the time, randomness or its permissions.",
  );
}

/** Runs a recorded plugin call again, with no permissions, so that none of its effects is repeated. */
export async function replayRecord(
  ctx: Context,
  request: InputParts & LimitChoices & { recordId: string },
): Promise<Replayed> {
  const record = await getRecord(ctx, request.recordId);
  const { id: recordId, capabilityID: id, capabilityVersion: version = "latest", interactionType } = record;
  const cannot = (why: string): KnirvError =>
    invalid(
      "not_replayable",
      `Record ${recordId} ${why}.`,
      "Only a finished call of a js or wasm plugin can be replayed.",
    );
  if (isOpen(record)) throw cannot("is still open");
  if (record.error !== undefined && !PLUGIN_FAULTS.test(record.error))
    throw cannot(`ended as "${record.error}", which was not the plugin's doing`);
  const descriptor = isExternal(id) ? undefined : (await findCapability(ctx, `${id}@${version}`)).descriptor;
  if (!descriptor?.contentHash || !["PLUGIN_EXECUTION", "TOOL_INVOCATION"].includes(interactionType))
    throw cannot("is not a plugin's call");

  const plugin = await loadRegisteredPlugin(ctx, descriptor);
  const input = buildInput(request, plugin.manifest.inputSchema);
  if (hashJson(input) !== record.inputHash) {
    throw unverified("input_mismatch", `This is not the input of record ${recordId}.`, "Give the call's exact input.");
  }
  let output: Json;
  try {
    output = await runChecked(ctx, plugin, input, limitsOf(ctx, request), record.timestamp * 1000);
  } catch (error) {
    if (!isPluginFault(error)) throw error;
    if (error.code === record.error) return { valid: true, recordId, error: error.code };
    throw differs(record, `failed (${error.message.replace(/\.$/, "")})`);
  }
  const outputHash = hashJson(output);
  if (outputHash === record.outputHash) return { valid: true, recordId, output, outputHash };
  throw differs(record, `gave ${outputHash}`);
}
