// A server's tools, prompts and resources, and the names that they have on a ledger.
import { type JsonObject, objectsOf, textOf } from "../../platform/json.js";
import type { CapabilityType } from "../../protocol/descriptor.js";
import { hashContent } from "../../protocol/hash.js";
import type { CallInteraction } from "../../protocol/record.js";

export const ITEM_KINDS = ["tools", "prompts", "resources"] as const;
export type ItemKind = (typeof ITEM_KINDS)[number];

interface Traits {
  type: CapabilityType;
  interaction: CallInteraction;
  method: string;
  /** The field of its definition by which a request names it. */
  key: "name" | "uri";
}

export const TRAITS: Record<ItemKind, Traits> = {
  tools: { type: "TOOL", interaction: "TOOL_INVOCATION", method: "tools/call", key: "name" },
  prompts: { type: "PROMPT", interaction: "PROMPT_USAGE", method: "prompts/get", key: "name" },
  resources: { type: "RESOURCE", interaction: "RESOURCE_ACCESS", method: "resources/read", key: "uri" },
};

/** `<server>-<item>`, and the same with a digest, for an item whose plain name another of the server's has too. */
export function namesFor(server: string, kind: ItemKind, item: JsonObject): [plain: string, distinct: string] {
  const identity = textOf(item, TRAITS[kind].key) ?? "";
  const plain = `${server}-${(textOf(item, "name") ?? identity).replace(/[^\w-]+/g, "-")}`.slice(0, 96);
  return [plain, `${plain}-${hashContent(identity).slice(-8)}`];
}

/** The name of each item. Ids ignore case, so names that differ only by it are told apart too. */
export function nameAll(server: string, kind: ItemKind, items: readonly JsonObject[]): [string, JsonObject][] {
  const named = items.map((item) => ({ item, names: namesFor(server, kind, item) }));
  const counts = new Map<string, number>();
  for (const { names } of named) counts.set(names[0].toLowerCase(), (counts.get(names[0].toLowerCase()) ?? 0) + 1);
  return named.map(({ item, names: [plain, distinct] }) => [
    counts.get(plain.toLowerCase()) === 1 ? plain : distinct,
    item,
  ]);
}

/** A prompt's arguments are all text. */
export function promptSchemaOf(prompt: JsonObject): JsonObject {
  const fields = objectsOf(prompt, "arguments").filter(({ name }) => typeof name === "string");
  const properties = fields.map(({ name, description }) => [
    name,
    { type: "string", ...(description && { description }) },
  ]);
  return {
    type: "object",
    properties: Object.fromEntries(properties) as JsonObject,
    required: fields.filter(({ required }) => required === true).map(({ name }) => name ?? ""),
    additionalProperties: { type: "string" },
  };
}

/** The text blocks of a tool's result. */
export function resultText(result: JsonObject): string {
  return objectsOf(result, "content")
    .flatMap((block) => textOf(block, "text") ?? [])
    .join("\n");
}
