import { send } from "../../ledger/send.js";
import type { Context } from "../../platform/context.js";
import { invalid } from "../../platform/errors.js";
import type { Json, JsonObject } from "../../platform/json.js";
import { parseShape, rejectIn } from "../../platform/shape.js";
import { formatAmount } from "../../protocol/amount.js";
import { type Descriptor, externalIdOf, LabelSchema } from "../../protocol/descriptor.js";
import { hashJson, type TxHash } from "../../protocol/hash.js";
import { parseSchemaText } from "../../protocol/json-schema.js";
import { encodePayload, JsonObjectSchema, textSchema } from "../../protocol/payload.js";
import {
  type CallInteraction,
  INVOKE,
  type Invocation,
  MAX_ERROR_LENGTH,
  type ShownRecord,
} from "../../protocol/record.js";
import { JsonSchemaSchema } from "../../protocol/schema-shape.js";
import { checkInput, checkPrice } from "../calls/checks.js";
import { buildInput, type InputParts } from "../calls/input.js";
import { findCapability } from "../capabilities/find.js";
import { ledgerOf } from "../ledger.js";
import { senderOf } from "../sender.js";
import { getRecord } from "./records.js";

export interface RecordRequest extends InputParts {
  /** What happened, such as `nightly-build`. It is recorded as `nightly-build.external`. */
  name: string;
  /** `name` is a registered capability, whose owner is paid its price for a success. */
  registered?: boolean | undefined;
  /** NRN. A dearer registered capability is refused. */
  maxPrice?: string | undefined;
  type?: CallInteraction | undefined;
  output?: Json | undefined;
  /** A JSON Schema that the input must fit. Its hash joins the details. */
  schema?: Json | undefined;
  /** Why it failed, if it did. This text is public. */
  error?: string | undefined;
  /** Base units. The chain's own unless given. */
  fee?: bigint | undefined;
  /** Public notes. */
  details?: Json | undefined;
}

async function subjectOf(ctx: Context, request: RecordRequest): Promise<Pick<Descriptor, "id"> & Partial<Descriptor>> {
  if (!request.registered) {
    const reject = rejectIn("The name", "bad_name", "Give a short name, like nightly-build.");
    return { id: parseShape(LabelSchema, externalIdOf(parseShape(LabelSchema, request.name, reject)), reject) };
  }
  const { descriptor } = await findCapability(ctx, request.name);
  checkPrice(descriptor.id, descriptor.gasFeeNRN, request.maxPrice);
  if (descriptor.gasFeeNRN > 0n && request.error === undefined)
    ctx.ui.notice(`This pays ${formatAmount(descriptor.gasFeeNRN)} NRN to the owner of ${descriptor.id}.`);
  return descriptor;
}

function detailsOf({ details = {} }: RecordRequest, schema: JsonObject | undefined): JsonObject {
  const given = parseShape(JsonObjectSchema, details, rejectIn("The details", "bad_details", "Give a JSON object."));
  const taken = ["reported", "schemaHash"].find((key) => Object.hasOwn(given, key));
  if (taken) throw invalid("bad_details", `knirv itself sets "${taken}" in the details.`, "Choose another key.");
  return { ...given, reported: true, ...(schema && { schemaHash: hashJson(schema) }) };
}

/** Logs an interaction that knirv did not run, as one finished record. Only the hashes of its data are sent. */
export async function recordInteraction(
  ctx: Context,
  request: RecordRequest,
): Promise<ShownRecord & { recordId: TxHash }> {
  const subject = await subjectOf(ctx, request);
  const schema =
    request.schema === undefined
      ? parseSchemaText(subject.inputSchemaJSON ?? subject.parametersSchemaJSON)
      : parseShape(JsonSchemaSchema, request.schema, rejectIn("The schema", "bad_schema", "Correct the JSON Schema."));
  const input = buildInput(request, schema);
  checkInput("the schema", schema, input);
  const rejectError = rejectIn("The error", "bad_error", "Give a short reason.");
  const error =
    request.error === undefined ? undefined : parseShape(textSchema(MAX_ERROR_LENGTH), request.error, rejectError);
  const details = detailsOf(request, schema);

  const sender = await senderOf(ctx);
  const contextRecord: Invocation = {
    capabilityID: subject.id,
    capabilityVersion: subject.version,
    interactionType: request.type ?? "TOOL_INVOCATION",
    initiator: sender.signer.address,
    status: error === undefined ? "success" : "failed",
    inputHash: hashJson(input),
    outputHash: request.output === undefined ? undefined : hashJson(request.output),
    gasFeeNRN: subject.gasFeeNRN,
    error,
    details,
  };
  const intent = {
    type: INVOKE,
    to: subject.owner,
    value: subject.gasFeeNRN,
    fee: request.fee,
    payload: encodePayload({ contextRecord }),
  };
  const { txHash } = await send(await ledgerOf(ctx), sender, intent);
  return { recordId: txHash, ...(await getRecord(ctx, txHash)) };
}
