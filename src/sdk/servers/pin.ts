import * as v from "valibot";
import { invalid, type KnirvError, unverified } from "../../platform/errors.js";
import type { JsonObject } from "../../platform/json.js";
import { parseShape, rejectIn } from "../../platform/shape.js";
import { capabilityIdOf, type Descriptor, SERVER_FORMAT } from "../../protocol/descriptor.js";
import { canonicalJson, ContentHashSchema, hashJson } from "../../protocol/hash.js";
import { JsonObjectSchema } from "../../protocol/payload.js";
import { ITEM_KINDS, type ItemKind, namesFor, TRAITS } from "./items.js";

const PinSchema = v.object({
  /** The name of a server in the caller's own configuration. The ledger never says how to start one. */
  server: v.pipe(v.string(), v.regex(/^[\w-]+$/, "must be a server's name")),
  kind: v.picklist(ITEM_KINDS),
  definition: JsonObjectSchema,
  definitionHash: ContentHashSchema,
});

/** What a capability that stands for a server's tool, prompt or resource keeps in `customMetadata.mcp`. */
export interface Pin extends Omit<v.InferOutput<typeof PinSchema>, "definition"> {
  definition: JsonObject;
}

/** A resource's size and date change with its content, which is not what is pinned. */
export function pinnedPart(kind: ItemKind, item: JsonObject): JsonObject {
  const { size: _size, annotations: _annotations, ...lasting } = item;
  return kind === "resources" ? lasting : item;
}

export function pinFor(server: string, kind: ItemKind, item: JsonObject): Pin {
  const definition = pinnedPart(kind, item);
  return { server, kind, definition, definitionHash: hashJson(definition) };
}

/**
 * A certificate permits by id. So the id must be the item's own, or a stranger could publish one of the caller's
 * tools under an id that the caller's agent may use.
 */
export function pinOf({ id, executionPointer, customMetadata }: Descriptor): Pin | undefined {
  if (executionPointer !== SERVER_FORMAT) return undefined;
  const hint = "Its owner must register its server again.";
  const pin = parseShape(PinSchema, customMetadata?.mcp, rejectIn(id, "bad_descriptor", hint)) as Pin;
  const ids = namesFor(pin.server, pin.kind, pin.definition).map((name) => capabilityIdOf(name, TRAITS[pin.kind].type));
  if (ids.includes(id) && hashJson(pin.definition) === pin.definitionHash) return pin;
  throw invalid("bad_descriptor", `${id} does not match the server's item that it names.`, hint);
}

/** The lines that differ, with a little around them. */
export async function diffOf(before: JsonObject, after: JsonObject | undefined): Promise<string> {
  const { structuredPatch } = await import("diff");
  const [old, now] = [before, after].map((one) =>
    one ? `${JSON.stringify(JSON.parse(canonicalJson(one)), undefined, 2)}\n` : "",
  );
  const patch = structuredPatch("", "", old ?? "", now ?? "", "", "", { context: 2, timeout: 1000 });
  return (patch?.hunks.map(({ lines }) => lines.join("\n")).join("\n…\n") ?? "").slice(0, 8000);
}

export async function changedDefinition(id: string, pin: Pin, live: JsonObject | undefined): Promise<KnirvError> {
  const diff = await diffOf(pin.definition, live);
  const what = live ? `has changed the definition of ${id}` : `no longer offers ${id}`;
  const hint = `If the change is wanted, its owner runs: knirv mcp server register ${pin.server} --yes`;
  return unverified("definition_changed", `${pin.server} ${what} since it was registered:\n${diff}`, hint, {
    details: { diff },
  });
}
