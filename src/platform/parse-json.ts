import { printParseErrorCode, visit } from "jsonc-parser";
import { invalid, type KnirvError } from "./errors.js";
import { isExactNumber, type Json, type JsonObject, setKey } from "./json.js";
import { MAX_DEPTH } from "./limits.js";

const CAUSES: Record<string, string> = {
  InvalidSymbol: "unexpected text; keys and strings need straight double quotes",
  InvalidNumberFormat: "this is not a number",
  PropertyNameExpected: "a key in double quotes is expected",
  ValueExpected: "a value is expected",
  ColonExpected: "a colon is expected",
  CommaExpected: "a comma is expected",
  CloseBraceExpected: "a closing } is expected",
  CloseBracketExpected: "a closing ] is expected",
  EndOfFileExpected: "there is more text after the end of the document",
  UnexpectedEndOfComment: "a comment is not closed",
  UnexpectedEndOfString: "a string is not closed",
  InvalidEscapeCharacter: "a backslash in a string must be doubled",
  InvalidCharacter: "a string holds a control character, which must be escaped",
};

export function syntaxError(source: string, line: number, cause: string): KnirvError {
  return invalid("bad_syntax", `${source}, line ${line}: ${cause}.`, "Correct that line and try again.");
}

export function inexactNumber(where: string, literal: string): KnirvError {
  const shown = literal.length > 40 ? `${literal.slice(0, 40)}…` : literal;
  const message = `${where}: the number ${shown} cannot be kept exactly.`;
  return invalid("inexact_number", message, "Write it as a string, in double quotes.");
}

/**
 * JSON as people write it, with comments and trailing commas. What `JSON.parse` would lose silently,
 * a repeated key or the end of a long number, is an error.
 */
export function parseJson(text: string, source: string): Json {
  const root: Json[] = [];
  const open: (Json[] | JsonObject)[] = [root];
  let key = "";

  const add = (value: Json): void => {
    const parent = open.at(-1) ?? root;
    if (Array.isArray(parent)) parent.push(value);
    else setKey(parent, key, value);
  };
  const begin = (container: Json[] | JsonObject, line: number): void => {
    if (open.length > MAX_DEPTH) throw syntaxError(source, line + 1, `it nests more than ${MAX_DEPTH} levels deep`);
    add(container);
    open.push(container);
  };

  visit(
    text,
    {
      onObjectBegin: (_offset, _length, line) => begin({}, line),
      onArrayBegin: (_offset, _length, line) => begin([], line),
      onObjectEnd: () => void open.pop(),
      onArrayEnd: () => void open.pop(),
      onObjectProperty(name, _offset, _length, line) {
        if (Object.hasOwn(open.at(-1) ?? root, name)) {
          throw syntaxError(source, line + 1, `the key ${JSON.stringify(name)} appears twice`);
        }
        key = name;
      },
      onLiteralValue(value: Json, offset, length, line) {
        const literal = typeof value === "number" ? text.slice(offset, offset + length) : "0";
        if (!isExactNumber(literal)) throw inexactNumber(`${source}, line ${line + 1}`, literal);
        add(value);
      },
      onError(code, _offset, _length, line) {
        throw syntaxError(source, line + 1, CAUSES[printParseErrorCode(code)] ?? "this is not valid JSON");
      },
    },
    { allowTrailingComma: true },
  );
  return root[0] ?? null;
}
