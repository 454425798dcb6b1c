import { isNode, isScalar, Lexer, LineCounter, parseDocument, Parser, visit } from "yaml";
import { invalid, messageOf } from "./errors.js";
import { isExactNumber, type Json, nestsDeeperThan } from "./json.js";
import { formatBytes, KIB, MAX_DEPTH } from "./limits.js";
import { inexactNumber, syntaxError } from "./parse-json.js";

/** The parser takes hundreds of times a text's size in memory. */
const MAX_YAML_CHARACTERS = 256 * KIB;

/** Keys are compared below, because the library takes quadratic time for it. Tags such as `!!set` have no JSON form. */
const OPTIONS = { prettyErrors: false, schema: "core", merge: true, uniqueKeys: false, resolveKnownTags: false };

function tooDeep(source: string, line: number): Error {
  return syntaxError(source, line, `it nests more than ${MAX_DEPTH} levels deep`);
}

/** The library builds a document by recursion, so the depth is measured first, on its tokens. */
function checkSize(text: string, source: string): void {
  if (text.length > MAX_YAML_CHARACTERS) {
    const message = `${source} is larger than ${formatBytes(MAX_YAML_CHARACTERS)}, which is the most for YAML.`;
    throw invalid("file_too_large", message, "Write it as JSON.");
  }
  const parser = new Parser();
  for (const token of new Lexer().lex(text)) {
    Array.from(parser.next(token));
    // The stack also holds the document and the current scalar.
    if (parser.stack.length > MAX_DEPTH + 2) throw tooDeep(source, text.slice(0, parser.offset).split("\n").length);
  }
}

/** YAML 1.2, held to what JSON can say. `version: 1.10` stays the text "1.10", which a number would lose. */
export function parseYaml(text: string, source: string): Json {
  checkSize(text, source);
  const lineCounter = new LineCounter();
  const lineAt = (offset = 0): number => lineCounter.linePos(offset).line;
  const document = parseDocument(text, { lineCounter, ...OPTIONS });
  const [problem] = [...document.errors, ...document.warnings];
  if (problem) throw syntaxError(source, lineAt(problem.pos[0]), problem.message);

  visit(document, {
    Map(_key, node) {
      const seen = new Set<string>();
      for (const { key } of node.items) {
        const line = lineAt((isNode(key) ? key : node).range?.[0]);
        if (!isScalar(key))
          throw syntaxError(source, line, "a key must be text, so put quotes around a {{placeholder}}");
        const name = key.toString();
        if (seen.has(name)) throw syntaxError(source, line, `the key ${JSON.stringify(name)} appears twice`);
        seen.add(name);
      }
    },
    Pair(_key, { key, value }) {
      if (String(key) === "version" && value instanceof Object && "source" in value && "value" in value) {
        if (typeof value.value === "number") value.value = value.source;
      }
    },
    Scalar(_key, { value, source: literal = "", range }) {
      if (typeof value !== "number") return;
      const exact = /^0[xo]/.test(literal) ? Number.isSafeInteger(value) : isExactNumber(literal);
      if (!exact) throw inexactNumber(`${source}, line ${lineAt(range?.[0])}`, literal);
    },
  });

  let value: unknown;
  try {
    value = document.toJS({ maxAliasCount: 100 });
  } catch (error) {
    throw syntaxError(source, 1, messageOf(error));
  }
  if (nestsDeeperThan(value, MAX_DEPTH)) throw tooDeep(source, 1);
  return JSON.parse(JSON.stringify(value ?? null)) as Json;
}
