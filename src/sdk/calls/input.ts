import { codeOf, invalid, type KnirvError } from "../../platform/errors.js";
import { getKey, isObject, type Json, type JsonObject, setKey } from "../../platform/json.js";
import { parseJson } from "../../platform/parse-json.js";
import { fieldOf, typesOf, variantsOf } from "./schema-fields.js";

/** A call's input: a JSON value, `key=value` words, or the words laid over the value. */
export interface InputParts {
  input?: Json | undefined;
  assignments?: readonly string[] | undefined;
}

function badArgument(message: string, hint: string): KnirvError {
  return invalid("bad_argument", message, hint);
}

/** Text stays text wherever a string is allowed. Text that fits no type also stays, for the schema check to report. */
function typedValue(key: string, text: string, types: Set<string>): Json {
  if (types.has("string")) return text;
  const container = /^\s*[{[]/.test(text);
  if (!container && !/^(true|false|null|-?(0|[1-9]\d*)(\.\d+)?([eE][+-]?\d+)?)$/.test(text)) return text;
  try {
    return parseJson(text, `The value of ${key}`);
  } catch (error) {
    if (types.size === 0 && codeOf(error) === "bad_syntax") return text;
    throw error;
  }
}

/** `a.b` is field `b` of `a` only where the schema has an `a` and no `a.b`. */
function locate(
  schema: JsonObject | undefined,
  target: JsonObject,
  key: string,
): { parent: JsonObject; name: string; field: JsonObject[] } {
  let [parent, name, variants] = [target, key, variantsOf(schema, [schema])];
  for (;;) {
    const field = fieldOf(schema, variants, name);
    const [head = "", ...rest] = name.split(".");
    const outer = field.length === 0 && rest.length > 0 ? fieldOf(schema, variants, head) : [];
    if (outer.length === 0) {
      return {
        parent,
        name,
        field:
          field.length > 0
            ? field
            : variantsOf(
                schema,
                variants.map((one) => one.additionalProperties),
              ),
      };
    }
    const existing = getKey(parent, head);
    const child: JsonObject = isObject(existing) ? existing : {};
    setKey(parent, head, child);
    [parent, name, variants] = [child, rest.join("."), outer];
  }
}

/** `key=value` is typed by the schema, and may repeat for an array. `key:=json` is JSON whatever the schema says. */
export function buildInput({ input = {}, assignments = [] }: InputParts, schema: JsonObject | undefined): Json {
  if (assignments.length === 0) return input;
  if (!isObject(input)) throw badArgument("key=value needs --input to be a JSON object.", "Give one or the other.");
  const target = structuredClone(input);
  const seen = new Set<string>();
  for (const word of assignments) {
    const [, key, colon, text = ""] = /^([^=]+?)(:?)=(.*)$/s.exec(word) ?? [];
    if (key === undefined)
      throw badArgument(`"${word}" is not key=value.`, 'Quote a value that has spaces: text="to be"');
    const { parent, name, field } = locate(schema, target, key);
    const types = typesOf(field);
    if (!colon && types.has("array") && !types.has("string") && !/^\s*\[/.test(text)) {
      const earlier = seen.has(key) ? getKey(parent, name) : undefined;
      const item = typedValue(
        key,
        text,
        typesOf(
          variantsOf(
            schema,
            field.map((variant) => variant.items),
          ),
        ),
      );
      setKey(parent, name, [...(Array.isArray(earlier) ? earlier : []), item]);
    } else {
      if (seen.has(key)) throw badArgument(`"${key}" is given twice.`, "Give it once.");
      setKey(parent, name, colon ? parseJson(text, `The value of ${key}`) : typedValue(key, text, types));
    }
    seen.add(key);
  }
  return target;
}

/** The input with the `default` of each field that it leaves out. The record hashes the input as it was given. */
export function withDefaults(input: Json, schema: JsonObject | undefined): Json {
  if (!isObject(input) || !isObject(schema?.properties)) return input;
  const defaults = Object.entries(schema.properties).map(([name, field]) => [name, getKey(field, "default")] as const);
  return { ...(Object.fromEntries(defaults.filter(([, value]) => value !== undefined)) as JsonObject), ...input };
}

/** A hint that lists the fields of an input. */
export function usageOf({ properties, required }: JsonObject): string {
  const isRequired = (key: string): boolean => Array.isArray(required) && required.includes(key);
  const keys = isObject(properties) ? Object.keys(properties).slice(0, 12) : [];
  const words = keys.map((key) => (isRequired(key) ? `${key}=…` : `[${key}=…]`));
  return words.length > 0 ? `It takes: ${words.join(" ")}` : "Give JSON that fits its input schema, with --input.";
}
