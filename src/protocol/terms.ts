import { getKey, isObject, type Json } from "../platform/json.js";
import { type Descriptor, type Kind, kindOf } from "./descriptor.js";
import { foldText, indexWords } from "./words.js";

const MAX_INDEXED_WORDS = 500;
const MAX_INDEXED_FIELDS = 64;
const MAX_FIELD_LENGTH = 64;

/** The search index has one table, and a term's first letter says what it is about. */
export const TERM = {
  word: (word: string) => `w:${word}`,
  nameWord: (word: string) => `n:${word}`,
  field: (name: string) => `f:${foldText(name.slice(0, MAX_FIELD_LENGTH)).toWellFormed().replaceAll("\0", "")}`,
  owner: (address: string) => `o:${address}`,
  type: (type: Kind) => `t:${type}`,
};

/** The top-level fields of a schema. One that is not JSON has none, and is no reason to refuse a descriptor. */
function fieldsOf(schemaText: string | undefined): string[] {
  try {
    const properties = getKey(JSON.parse(schemaText ?? "null") as Json, "properties");
    return isObject(properties) ? Object.keys(properties).slice(0, MAX_INDEXED_FIELDS) : [];
  } catch {
    return [];
  }
}

/** All that a capability is found by. A replay must give the same terms, so a change here needs a migration. */
export function termsOf(descriptor: Descriptor): string[] {
  const { id, name, description, owner, capabilityType, resourceType, schema, customMetadata } = descriptor;
  const fields = [descriptor.inputSchemaJSON, descriptor.parametersSchemaJSON, descriptor.outputSchemaJSON].flatMap(
    fieldsOf,
  );
  const tags = [getKey(customMetadata, "tags")].flat().filter((tag) => typeof tag === "string");
  const text = [name, id, ...tags, ...fields, description, schema?.summary ?? ""].join(" ");
  const types = [capabilityType, kindOf(descriptor), ...(resourceType ? [resourceType] : [])];
  return [
    ...new Set([
      ...indexWords(name).map(TERM.nameWord),
      ...indexWords(text).slice(0, MAX_INDEXED_WORDS).map(TERM.word),
      ...fields.map(TERM.field),
      ...types.map(TERM.type),
      TERM.owner(owner),
    ]),
  ];
}
