import * as v from "valibot";
import { invalid } from "../platform/errors.js";
import { getKey, isObject, type Json, type JsonObject } from "../platform/json.js";
import { parseShape, rejectIn } from "../platform/shape.js";
import type { Descriptor } from "./descriptor.js";
import { textSchema } from "./payload.js";

export const MAX_ITEMS = 1000;
const MAX_NAME_LENGTH = 256;
const MAX_OBSERVATION_LENGTH = 8192;
const DEFAULT_ENTITIES = 100;

const OPERATIONS = ["write", "read", "search", "delete"] as const;
/** `private`: a graph for each caller. `shared`: one that all write. `published`: one that only the owner writes. */
export const MEMORY_ACCESS = ["private", "shared", "published"] as const;

const name = v.pipe(textSchema(MAX_NAME_LENGTH), v.nonEmpty("must not be empty"));
const observation = v.pipe(textSchema(MAX_OBSERVATION_LENGTH), v.nonEmpty("must not be empty"));
const list = <Item extends v.GenericSchema>(item: Item): v.GenericSchema<unknown, v.InferOutput<Item>[]> =>
  v.optional(v.pipe(v.array(item), v.maxLength(MAX_ITEMS)), []);

const changes = {
  entities: list(v.strictObject({ name, entityType: v.optional(name), observations: list(observation) })),
  relations: list(v.strictObject({ from: name, to: name, relationType: name })),
  observations: list(v.strictObject({ entityName: name, contents: list(observation) })),
};
const limit = v.optional(v.pipe(v.number(), v.integer(), v.minValue(1), v.maxValue(MAX_ITEMS)), DEFAULT_ENTITIES);

const RequestSchema = v.variant("operation", [
  v.strictObject({ operation: v.literal("write"), ...changes }),
  v.strictObject({ operation: v.literal("read"), names: list(name), after: v.optional(name), limit }),
  v.strictObject({ operation: v.literal("search"), query: textSchema(1024), limit }),
  v.strictObject({
    operation: v.literal("delete"),
    names: list(name),
    relations: changes.relations,
    observations: changes.observations,
  }),
]);

export type MemoryRequest = v.InferOutput<typeof RequestSchema>;
export type MemoryOperation<Name> = Extract<MemoryRequest, { operation: Name }>;

const [TEXT, TEXTS] = [{ type: "string" }, { type: "array", items: { type: "string" } }];
const objects = (description: string, properties: JsonObject, required: string[]): JsonObject => {
  return { type: "array", description, items: { type: "object", properties, required } };
};

/** The entities, relations and observations have the shapes of MCP's reference memory server. */
export const MEMORY_INPUT_SCHEMA: JsonObject = {
  type: "object",
  properties: {
    operation: {
      ...TEXT,
      enum: [...OPERATIONS],
      description: "If left out: write with data, search with a query, or else read",
    },
    entity: { ...TEXT, description: "The name of one entity to write, read or delete" },
    entityType: { ...TEXT, description: "The type of that entity" },
    observation: { ...TEXT, description: "A fact about that entity" },
    query: { ...TEXT, description: "Words to search for" },
    names: { ...TEXTS, description: "Entities to read or delete" },
    entities: objects("Entities to write", { name: TEXT, entityType: TEXT, observations: TEXTS }, ["name"]),
    relations: objects("Relations to write or delete", { from: TEXT, to: TEXT, relationType: TEXT }, [
      "from",
      "to",
      "relationType",
    ]),
    observations: objects("Facts to write or delete", { entityName: TEXT, contents: TEXTS }, [
      "entityName",
      "contents",
    ]),
    limit: { type: "integer", description: "The most entities to return" },
    after: { ...TEXT, description: "The `next` of the page before" },
  },
  additionalProperties: false,
};

function impliedOperation(input: JsonObject): Json {
  if (["entities", "relations", "observations", "observation", "entityType"].some((key) => key in input))
    return "write";
  return "query" in input ? "search" : "read";
}

/** Spells out `entity`, `entityType` and `observation`, which are short forms for a command line. */
function expand({ entity, entityType, observation: fact, ...rest }: JsonObject, operation: Json): object {
  const plus = (key: string, item: unknown): object => ({ ...rest, [key]: [rest[key] ?? [], item].flat() });
  if (entity === undefined && entityType === undefined && fact === undefined) return rest;
  if (entity === undefined)
    throw invalid("bad_input", "An entityType or an observation needs its entity.", "Add entity=<name>.");
  const facts = fact === undefined ? [] : [fact];
  if (operation === "write") return plus("entities", { name: entity, entityType, observations: facts });
  return fact === undefined ? plus("names", entity) : plus("observations", { entityName: entity, contents: facts });
}

export function parseMemoryRequest(input: Json): MemoryRequest {
  const given = isObject(input) ? input : {};
  const operation = given.operation ?? impliedOperation(given);
  const reject = rejectIn(
    `The input of a ${JSON.stringify(operation)}`,
    "bad_input",
    "docs/capabilities.md lists what each operation takes.",
  );
  const request = parseShape(RequestSchema, { ...expand(given, operation), operation }, reject);
  const isEmpty = Object.values(request).every((part) => !Array.isArray(part) || part.length === 0);
  if (isEmpty && (operation === "write" || operation === "delete")) throw reject("it names nothing");
  return request;
}

export function memoryAccessOf({
  id,
  customMetadata,
}: Pick<Descriptor, "id" | "customMetadata">): (typeof MEMORY_ACCESS)[number] {
  const reject = rejectIn(`The access of ${id}`, "bad_descriptor", "Its owner must correct it.");
  return parseShape(v.picklist(MEMORY_ACCESS), getKey(customMetadata?.memory, "access") ?? "private", reject);
}

/** The types that a `graphSchema` lists. Go clients send it as an object or as JSON text, and with anything in it. */
export function listedTypes(graphSchema: unknown, key: "entityTypes" | "relationTypes"): string[] | undefined {
  try {
    const listed = getKey((typeof graphSchema === "string" ? JSON.parse(graphSchema) : graphSchema) as Json, key);
    return Array.isArray(listed) && listed.every((type) => typeof type === "string") ? listed : undefined;
  } catch {
    return undefined;
  }
}
