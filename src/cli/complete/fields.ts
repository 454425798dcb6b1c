import type { Context } from "../../platform/context.js";
import { getKey, isObject, type Json, textOf } from "../../platform/json.js";
import { fieldOf, typesOf, variantsOf } from "../../sdk/calls/schema-fields.js";
import { givenAs, type Scan } from "../scan.js";
import { type Candidate, withPrefix } from "./candidate.js";

/** One field of a call's input. */
export interface Field {
  name: string;
  /** As in `string` or `integer | null`. */
  type: string;
  required: boolean;
  description: string | undefined;
  /** Every value that it may have, where the schema lists them. */
  choices: string[];
  fallback: string | undefined;
  secret: boolean;
}

/** What a line would call. */
export interface Target {
  name: string;
  description: string | undefined;
  /** NRN. A plain MCP call has none. */
  price: string | undefined;
  fields: Field[];
}

const MAX_FIELDS = 200;

function asTyped(value: Json): string {
  return typeof value === "string" ? value : JSON.stringify(value);
}

/** The top-level fields of a JSON Schema, the required ones first. */
export function fieldsOf(schema: Json | undefined): Field[] {
  if (!isObject(schema)) return [];
  const variants = variantsOf(schema, [schema]);
  const names = new Set(variants.flatMap(({ properties }) => (isObject(properties) ? Object.keys(properties) : [])));
  // What one branch of an anyOf requires, the input as a whole does not.
  const binding = variants.some((one) => one.anyOf ?? one.oneOf) ? [schema] : variants;
  const required = binding.flatMap((one) => one.required ?? []);
  const fields = [...names].slice(0, MAX_FIELDS).map((name): Field => {
    const parts = fieldOf(schema, variants, name);
    const first = (key: string): Json | undefined =>
      parts.map((part) => getKey(part, key)).find((value) => value !== undefined);
    const [type, description, fallback] = [[...typesOf(parts)].join(" | "), first("description"), first("default")];
    const listed = parts.flatMap((part) => part.enum ?? part.const ?? []).map(asTyped);
    return {
      name,
      type: type || "any",
      required: required.includes(name),
      description: typeof description === "string" ? description : undefined,
      choices: type === "boolean" ? ["true", "false"] : listed,
      fallback: fallback === undefined ? undefined : asTyped(fallback),
      secret: first("format") === "password" || first("writeOnly") === true,
    };
  });
  return fields.toSorted((first, second) => Number(second.required) - Number(first.required));
}

/** The capability or the tool that a line names. No server is started to find out. */
export async function targetOf(ctx: Context, scan: Scan): Promise<Target | undefined> {
  const [[capability], [server], [name]] = [
    givenAs(scan, "capability"),
    givenAs(scan, "server"),
    givenAs(scan, "tool"),
  ];
  if (server !== undefined && name !== undefined) {
    const tool = (await import("../../sdk/servers/known.js")).knownTools(ctx, server).find((one) => one.name === name);
    return (
      tool && { name, description: textOf(tool, "description"), price: undefined, fields: fieldsOf(tool.inputSchema) }
    );
  }
  if (capability === undefined) return undefined;
  const { describeCapability } = await import("../../sdk/capabilities/list.js");
  const { version, description, price, inputSchema, ...info } = await describeCapability(ctx, capability);
  return { name: `${info.name} ${version}`, description, price, fields: fieldsOf(inputSchema) };
}

/** The fields that a line's `key=value` words fill, in whole or in part. */
export function filledFields(scan: Scan): Set<string> {
  const keys = givenAs(scan, "input").map((word) => word.replace(/:?=.*/s, ""));
  return new Set(keys.flatMap((key) => [key, key.replace(/\..*/s, "")]));
}

/** `key=` for each field not yet given, and after the `=` the values that the field allows. */
export async function inputCandidates(ctx: Context, scan: Scan, typed: string): Promise<Candidate[]> {
  const fields = (await targetOf(ctx, scan))?.fields ?? [];
  const chosen = fields.find(({ name }) => typed.startsWith(`${name}=`));
  if (chosen) {
    const values = chosen.choices.map((value) => ({ value }));
    return withPrefix(`${chosen.name}=`, values);
  }
  const filled = filledFields(scan);
  return fields
    .filter(({ name, type }) => type === "array" || !filled.has(name))
    .map(({ name, type, required, description }) => ({
      value: `${name}=`,
      description: `${type}${required ? ", required" : ""}${description ? `: ${description}` : ""}`,
    }));
}
