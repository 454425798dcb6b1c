import Mustache from "mustache";
import { failed, invalid, type KnirvError, messageOf } from "../platform/errors.js";
import type { Json, JsonObject } from "../platform/json.js";
import { formatBytes, KIB, MAX_DEPTH } from "../platform/limits.js";
import { isTruthy } from "./condition.js";
import { lookUp, parsePath, textOf } from "./placeholders.js";

/** Nested sections multiply, so a short template could otherwise run for ever. */
const MAX_RENDER_STEPS = 1_000_000;
/** No transaction could carry a longer one. */
const MAX_TEMPLATE_CHARACTERS = 256 * KIB;

type Token = [kind: string, value: string, start: number, end: number, children?: Token[]];
export type Template = readonly Token[];

function badTemplate(problem: string): KnirvError {
  const hint = "A template has {{name}}, {{#list}}…{{/list}} and {{^missing}}…{{/missing}}.";
  return invalid("bad_template", `The template cannot be used: ${problem}.`, hint);
}

const isSection = (kind: string): boolean => kind === "#" || kind === "^";
const isVariable = (kind: string): boolean => kind === "name" || kind === "&";

function check(tokens: Template, depth: number): void {
  if (depth > MAX_DEPTH) throw badTemplate(`it nests more than ${MAX_DEPTH} sections deep`);
  for (const [kind, name, , , children = []] of tokens) {
    if (kind === ">") throw badTemplate(`{{>${name}}} would include another file`);
    if ((isSection(kind) || isVariable(kind)) && !/^\S+$/.test(name)) throw badTemplate(`{{${name}}} is not a name`);
    if (isSection(kind)) check(children, depth + 1);
  }
}

/** Mustache, without partials or HTML escaping. Go's `{{.name}}` works too. */
export function parseTemplate(text: string): Template {
  if (text.length > MAX_TEMPLATE_CHARACTERS)
    throw badTemplate(`it is longer than ${formatBytes(MAX_TEMPLATE_CHARACTERS)}`);
  let tokens: Template;
  try {
    tokens = new Mustache.Writer().parse(text) as Template;
  } catch (error) {
    const line = (_match: string, at: string): string => ` on line ${text.slice(0, Number(at)).split("\n").length}`;
    throw badTemplate(
      messageOf(error)
        .replace(/ at (\d+)$/, line)
        .replace(/^U/, "u"),
    );
  }
  check(tokens, 0);
  return tokens;
}

/** The schema that a template implies: a variable outside any section is required, and a section is not. */
export function impliedSchema(template: Template): { properties: JsonObject; required: string[] } & JsonObject {
  const [properties, required] = [new Map<string, Json>(), new Set<string>()];
  for (const [kind, name] of template) {
    const [head, ...rest] = parsePath(name);
    if (head === undefined || !(isSection(kind) || isVariable(kind))) continue;
    const isText = isVariable(kind) && rest.length === 0;
    if (!isText || !properties.has(head)) properties.set(head, isText ? { type: "string" } : {});
    if (isVariable(kind)) required.add(head);
  }
  return { type: "object", properties: Object.fromEntries(properties), required: [...required] };
}

/**
 * The text, or `undefined` once it passes `maxBytes`. The library's own renderer has no limits, and would call
 * whatever it found on a value's prototype.
 */
export function renderTemplate(template: Template, input: Json, maxBytes: number): string | undefined {
  const pieces: string[] = [];
  let [bytes, steps] = [0, 0];

  function step(): void {
    if (++steps > MAX_RENDER_STEPS)
      throw failed("template_too_slow", "The template repeats too often.", "Give shorter lists, or tell its author.");
  }

  function visit(tokens: Template, scopes: readonly Json[]): void {
    step();
    for (const [kind, name, , , children = []] of tokens) {
      if (bytes > maxBytes) return;
      step();
      const path = kind === "text" ? [] : parsePath(name);
      const value = lookUp(
        scopes.findLast((scope) => lookUp(scope, path.slice(0, 1)) !== undefined),
        path,
      );
      if (kind === "text" || isVariable(kind)) {
        const piece = kind === "text" ? name : textOf(value);
        pieces.push(piece);
        bytes += Buffer.byteLength(piece);
      } else if (kind === "^" && !isTruthy(value)) visit(children, scopes);
      else if (kind === "#" && isTruthy(value)) {
        for (const item of [value].flat()) visit(children, item === true ? scopes : [...scopes, item ?? null]);
      }
    }
  }
  visit(template, [input]);
  return bytes > maxBytes ? undefined : pieces.join("");
}
