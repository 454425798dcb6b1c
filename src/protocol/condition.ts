import { invalid } from "../platform/errors.js";
import type { Json } from "../platform/json.js";
import { canonicalJson } from "./hash.js";
import { parsePath, type Path } from "./placeholders.js";

export const MAX_CONDITION_LENGTH = 1024;

type Value = Json | undefined;
type Term = (read: (path: Path) => Value) => Value;

export interface Condition {
  /** What it reads. */
  paths: Path[];
  holds(read: (path: Path) => Value): boolean;
}

const TOKEN = /"[^"]*"|'[^']*'|[=!]==?|[<>]=?|&&|\|\||[!()]|[^\s"'=!<>&|(){}]+|\{\{|\}\}|\S/g;
const LITERAL = /^(true|false|null|-?(0|[1-9]\d*)(\.\d+)?)$/;

/** Missing, null, false, 0, and an empty text or list are false. */
export function isTruthy(value: Value): boolean {
  return Array.isArray(value) ? value.length > 0 : Boolean(value);
}

function same(left: Value, right: Value): boolean {
  return canonicalJson(left ?? null) === canonicalJson(right ?? null);
}

/** Only two numbers or two texts have an order. Any other pair gives NaN, for which every comparison is false. */
function order(left: Value, right: Value): number {
  if (typeof left === "number" && typeof right === "number") return left - right;
  return typeof left === "string" && typeof right === "string" ? Number(left > right) - Number(left < right) : NaN;
}

function contains(whole: Value, part: Value): boolean {
  if (Array.isArray(whole)) return whole.some((item) => same(item, part));
  return typeof whole === "string" && typeof part === "string" && whole.includes(part);
}

const COMPARISONS = new Map<string, (left: Value, right: Value) => boolean>([
  ["==", same],
  ["!=", (left, right) => !same(left, right)],
  ["<", (left, right) => order(left, right) < 0],
  ["<=", (left, right) => order(left, right) <= 0],
  [">", (left, right) => order(left, right) > 0],
  [">=", (left, right) => order(left, right) >= 0],
  ["contains", contains],
]);

/** Comparisons of paths and literals, joined by `!`, `&&`, `||` and brackets. It is parsed before it meets any data. */
export function parseCondition(text: string): Condition {
  const tokens: string[] = text.match(TOKEN) ?? [];
  const paths: Path[] = [];
  const take = (token: string): boolean => tokens[0] === token && tokens.shift() !== undefined;

  function unexpected(token: string | undefined): never {
    const problem = token === undefined ? "it ends too soon" : `${token} is not expected there`;
    const hint = "Write it like: steps.count.output.words > 10 && params.mode == 'long'";
    throw invalid("bad_procedure", `The condition "${text}" cannot be read: ${problem}.`, hint);
  }

  function operand(): Term {
    const token = tokens.shift();
    if (token === "(" || token === "{{") {
      const inner = either();
      return take(token === "(" ? ")" : "}}") ? inner : unexpected(tokens[0]);
    }
    if (token === "!") {
      const inner = operand();
      return (read) => !isTruthy(inner(read));
    }
    // Text in quotes is never filled in, so a placeholder there would silently compare as itself.
    if (token === undefined || token.includes("{{")) return unexpected(token);
    if (/^(".*"|'.*')$/s.test(token)) return () => token.slice(1, -1);
    if (LITERAL.test(token)) return () => JSON.parse(token) as Json;
    if (/^["'=!<>&|){}]/.test(token)) return unexpected(token);
    const path = parsePath(token);
    paths.push(path);
    return (read) => read(path);
  }

  function comparison(): Term {
    const left = operand();
    const compare = COMPARISONS.get(tokens[0]?.replace(/^([=!]=)=$/, "$1") ?? "");
    if (!compare) return left;
    tokens.shift();
    const right = operand();
    return (read) => compare(left(read), right(read));
  }

  function joined(operator: "&&" | "||", part: () => Term): Term {
    const [first, rest] = [part(), [] as Term[]];
    while (take(operator)) rest.push(part());
    if (rest.length === 0) return first;
    return (read) => [first, ...rest][operator === "&&" ? "every" : "some"]((term) => isTruthy(term(read)));
  }

  function either(): Term {
    return joined("||", () => joined("&&", comparison));
  }

  const whole = either();
  if (tokens.length > 0) unexpected(tokens[0]);
  return { paths, holds: (read) => isTruthy(whole(read)) };
}
