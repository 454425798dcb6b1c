import { withoutTasks } from "../../mcp/tasks.js";
import type { Context } from "../../platform/context.js";
import { getKey, isObject, type Json, type JsonObject, textOf } from "../../platform/json.js";
import { readBytes } from "../../platform/read-file.js";
import { tooMuchOutput } from "../../plugins/sandbox.js";
import { formatAmount } from "../../protocol/amount.js";
import { capabilityUriOf, type Descriptor, kindOf } from "../../protocol/descriptor.js";
import { type CallRequest, invoke, type Invoked } from "../../sdk/calls/invoke.js";
import { limitsOf } from "../../sdk/calls/limits.js";
import { schemasOf } from "../../sdk/calls/schemas.js";
import { labelOf } from "../../sdk/gateway/registry.js";
import { hostCall } from "../../sdk/hosting/host.js";
import { isWrapped, PAYMENT_KEY, PRICE_KEY } from "../../sdk/hosting/wire.js";
import { isLocalNetwork } from "../../sdk/ledger.js";
import { pinOf } from "../../sdk/servers/pin.js";
import type { GatewayChoices, Line, Offer } from "./offer.js";
import { textBlock, toolResult, withMeta, withReceipt } from "./results.js";

type Shape = Pick<Offer, "kind" | "definition" | "call">;
type Run = (request: CallRequest, line: Line) => Promise<Invoked>;

/** The parts of a request that go on to a server. Progress has a token of its own on each leg. */
export function forwarded({ arguments: input = {}, _meta }: JsonObject): Pick<CallRequest, "input" | "meta"> {
  const { progressToken: _token, ...meta } = isObject(_meta) ? _meta : {};
  return { input, meta: Object.keys(meta).length > 0 ? meta : undefined };
}

function summaryOf({ name, description, gasFeeNRN }: Descriptor): JsonObject {
  const price = gasFeeNRN > 0n ? ` (Each call costs ${formatAmount(gasFeeNRN)} NRN.)` : "";
  return { title: name, description: `${description || name}${price}` };
}

function argumentsSchema(inputSchema: JsonObject | undefined): JsonObject {
  if (!inputSchema || !isWrapped(inputSchema)) return { ...inputSchema, type: "object" };
  return { type: "object", properties: { input: inputSchema }, required: ["input"] };
}

function inputOf({ arguments: given = {} }: JsonObject, inputSchema: JsonObject | undefined): Json {
  return isWrapped(inputSchema) ? (getKey(given, "input") ?? null) : given;
}

function toolShape(descriptor: Descriptor, run: Run): Shape {
  const { inputSchema, outputSchema } = schemasOf(descriptor);
  const schemas = {
    inputSchema: argumentsSchema(inputSchema),
    ...(outputSchema?.type === "object" && { outputSchema }),
  };
  return {
    kind: "tools",
    definition: { ...summaryOf(descriptor), ...schemas },
    async call(params, line) {
      const called = await run({ input: inputOf(params, inputSchema) }, line);
      return withReceipt(toolResult(called.output), called);
    },
  };
}

function promptShape(descriptor: Descriptor, run: Run): Shape {
  const { properties, required } = schemasOf(descriptor).inputSchema ?? {};
  const fields = Object.entries(isObject(properties) ? properties : {}).map(([name, field]) => ({
    name,
    description: textOf(field, "description") ?? "",
    required: [required].flat().includes(name),
  }));
  return {
    kind: "prompts",
    definition: { ...summaryOf(descriptor), arguments: fields },
    async call({ arguments: given }, line) {
      // A prompt's arguments are all text, so they are typed as on a command line.
      const assignments = Object.entries(isObject(given) ? given : {}).map(([key, text]) => `${key}=${text as string}`);
      const called = await run({ assignments }, line);
      return withReceipt({ messages: [{ role: "user", content: textBlock(called.output) }] }, called);
    },
  };
}

/** A resource travels whole in one message, so one that is too large is refused before it is paid for. */
function checkSize(ctx: Context, { customMetadata }: Descriptor, choices: GatewayChoices): number {
  const limits = limitsOf(ctx, choices);
  if (Number(customMetadata?.size ?? 0) > limits.outputBytes) throw tooMuchOutput(limits);
  return limits.outputBytes;
}

function blobOf(file: string, limit: number): string {
  return Buffer.from(readBytes(file, limit)).toString("base64");
}

function resourceShape(ctx: Context, descriptor: Descriptor, choices: GatewayChoices, run: Run): Shape {
  const mimeType = textOf(descriptor.customMetadata as JsonObject, "mimeType");
  const facts = { uri: capabilityUriOf(descriptor), ...(mimeType && { mimeType }) };
  return {
    kind: "resources",
    definition: { ...summaryOf(descriptor), ...facts },
    async call(_params, line) {
      const limit = checkSize(ctx, descriptor, choices);
      const called = await run({}, line);
      const text = called.file === undefined ? JSON.stringify(called.output) : textOf(called.output, "text");
      const content: JsonObject = text === undefined ? { blob: blobOf(called.file ?? "", limit) } : { text };
      return withReceipt({ contents: [{ ...facts, ...content }] }, called);
    },
  };
}

function offerOf({ id, gasFeeNRN }: Descriptor, shape: Shape): Offer {
  const price = formatAmount(gasFeeNRN);
  const definition = withMeta(
    { ...shape.definition, name: labelOf(id) },
    { "knirv/capability": id, [PRICE_KEY]: price },
  );
  return { ...shape, id, price, definition };
}

/** A registered capability, paid for by this gateway's wallet or agent. It throws for a descriptor that cannot be used. */
export function registryOffer(ctx: Context, descriptor: Descriptor, choices: GatewayChoices): Offer {
  // A remote ledger proves a descriptor only when it is asked for by its id.
  const capability = isLocalNetwork(ctx) ? descriptor : `${descriptor.id}@${descriptor.version}`;
  const run: Run = (request, line) =>
    invoke({ ...ctx, signal: line.signal }, { ...choices, ...request, capability, hooks: line });
  const [pin, kind] = [pinOf(descriptor), kindOf(descriptor)];
  if (pin) {
    const call: Offer["call"] = async (params, line) => {
      const called = await run(forwarded(params), line);
      return withReceipt(isObject(called.output) ? called.output : {}, called);
    };
    return offerOf(descriptor, { kind: pin.kind, definition: withoutTasks(pin.definition), call });
  }
  if (kind === "PROMPT") return offerOf(descriptor, promptShape(descriptor, run));
  const isData = descriptor.capabilityType === "RESOURCE" && kind !== "PLUGIN";
  return offerOf(descriptor, isData ? resourceShape(ctx, descriptor, choices, run) : toolShape(descriptor, run));
}

/** The owner's capability, for a caller who pays. Every kind is a tool, whose `output` is exactly what was hashed. */
export function paidOffer(ctx: Context, descriptor: Descriptor, choices: GatewayChoices): Offer {
  const { inputSchema } = schemasOf(descriptor);
  return offerOf(descriptor, {
    kind: "tools",
    definition: { ...summaryOf(descriptor), inputSchema: argumentsSchema(inputSchema) },
    async call(params, line) {
      const limit = checkSize(ctx, descriptor, choices);
      const [input, payment] = [inputOf(params, inputSchema), getKey(params._meta, PAYMENT_KEY)];
      const called = await hostCall(ctx, { ...choices, descriptor, input, payment, hooks: line });
      const { output, file } = called;
      const resource = file && { uri: capabilityUriOf(descriptor), blob: blobOf(file, limit) };
      const content = [textBlock(output), ...(resource ? [{ type: "resource", resource }] : [])];
      return withReceipt({ content, structuredContent: { output } }, called);
    },
  });
}
