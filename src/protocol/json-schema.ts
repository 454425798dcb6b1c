import { createContext, Script } from "node:vm";
import { type OutputUnit, type SchemaDraft, Validator } from "@cfworker/json-schema";
import { codeOf, invalid, type KnirvError, messageOf } from "../platform/errors.js";
import { isObject, type Json, type JsonObject } from "../platform/json.js";

const CHECK_TIMEOUT_MS = 2000;
const MOST_PROBLEMS_SHOWN = 5;

function draftOf({ $schema }: JsonObject): SchemaDraft {
  const uri = typeof $schema === "string" ? $schema : "";
  if (uri.includes("draft-04")) return "4";
  if (/draft-0[67]/.test(uri)) return "7";
  return uri.includes("2019-09") ? "2019-09" : "2020-12";
}

/** The validator tests keys with `in`, which would find `constructor` on any ordinary object. */
function withoutPrototypes(value: Json): Json {
  if (Array.isArray(value)) return value.map(withoutPrototypes);
  if (!isObject(value)) return value;
  const copy = Object.create(null) as JsonObject;
  for (const [key, child] of Object.entries(value)) copy[key] = withoutPrototypes(child);
  return copy;
}

let timer: { script: Script; scope: { work?: () => unknown } } | undefined;

/** A stranger's pattern or reference can take for ever. `vm` serves as a timer here, not as a sandbox. */
function withinTime<T>(work: () => T): T {
  timer ??= { script: new Script("work()"), scope: createContext({}) };
  timer.scope.work = work;
  return timer.script.runInContext(timer.scope, { timeout: CHECK_TIMEOUT_MS }) as T;
}

function describe(errors: OutputUnit[]): string[] {
  const isUnder = (inner: OutputUnit, outer: OutputUnit): boolean =>
    inner.keywordLocation.startsWith(`${outer.keywordLocation}/`);
  const first = errors.slice(0, 100);
  const leaves = first.filter(
    (error) =>
      !/^(\$ref|additionalProperties|allOf)$/.test(error.keyword) && !first.some((other) => isUnder(other, error)),
  );
  // The validator also calls a field "additional" when it is declared but failed its own schema.
  const telling = leaves.filter(
    (error) =>
      error.keyword !== "false" ||
      !leaves.some(
        (other) => other.keyword !== "false" && `${other.instanceLocation}/`.startsWith(`${error.instanceLocation}/`),
      ),
  );
  return (telling.length > 0 ? telling : first).map(({ instanceLocation, keyword, error }) => {
    const field = decodeURI(instanceLocation).slice(2).replaceAll("/", ".");
    const subject = field === "" ? "it" : `"${field}"`;
    if (keyword === "false") return `${subject} is not allowed`;
    const [, missing] = /required property "(.*)"\.$/s.exec(error) ?? [];
    if (missing !== undefined) return `"${field && `${field}.`}${missing}" is required`;
    const [, actual, expected] = /^Instance type "(\w+)" is invalid\. Expected (.*)\.$/.exec(error) ?? [];
    if (expected !== undefined)
      return `${subject} must be ${expected.replaceAll('"', "").replaceAll(", ", " or ")}, not ${actual}`;
    return `${subject}: ${error.replace(/\.$/, "")}`;
  });
}

function unusableSchema(reason: string): KnirvError {
  return invalid("bad_schema", `The JSON Schema cannot be used: ${reason}.`, "Its author must correct it.");
}

/** What is wrong with `value`, in one phrase, or `undefined` if it fits. References are never fetched. */
export function schemaProblem(schema: JsonObject, value: Json): string | undefined {
  const text = JSON.stringify(schema);
  const check = (): OutputUnit[] =>
    new Validator(JSON.parse(text) as object, draftOf(schema), false).validate(withoutPrototypes(value)).errors;
  let errors: OutputUnit[];
  try {
    errors = /"(pattern\w*|format|\$\w*[rR]ef|uniqueItems)"/.test(text) ? withinTime(check) : check();
  } catch (error) {
    const slow = codeOf(error) === "ERR_SCRIPT_EXECUTION_TIMEOUT";
    throw unusableSchema(
      slow ? `checking against it took over ${CHECK_TIMEOUT_MS / 1000} s` : (messageOf(error).split("\n")[0] ?? ""),
    );
  }
  if (errors.length === 0) return undefined;
  return [...new Set(describe(errors))].slice(0, MOST_PROBLEMS_SHOWN).join("; ");
}

/** A schema that a descriptor carries as a string. */
export function parseSchemaText(text: string | undefined): JsonObject | undefined {
  if (text === undefined) return undefined;
  let schema: unknown;
  try {
    schema = JSON.parse(text);
  } catch {
    throw unusableSchema("it is not JSON");
  }
  if (isObject(schema)) return schema;
  throw unusableSchema("it is not an object");
}
