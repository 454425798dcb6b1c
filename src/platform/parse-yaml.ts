import { LineCounter, parseDocument, visit } from "yaml";
import { messageOf } from "./errors.js";
import { isExactNumber, type Json, nestsDeeperThan } from "./json.js";
import { MAX_DEPTH } from "./limits.js";
import { inexactNumber, syntaxError } from "./parse-json.js";

/** YAML 1.2, held to what JSON can say. `version: 1.10` stays the text "1.10", which a number would lose. */
export function parseYaml(text: string, source: string): Json {
  const lineCounter = new LineCounter();
  const document = parseDocument(text, { lineCounter, prettyErrors: false, schema: "core", merge: true });
  const lineAt = (offset = 0): number => lineCounter.linePos(offset).line;
  const [problem] = [...document.errors, ...document.warnings];
  if (problem) throw syntaxError(source, lineAt(problem.pos[0]), problem.message);

  visit(document, {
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
  if (nestsDeeperThan(value, MAX_DEPTH)) throw syntaxError(source, 1, `it nests more than ${MAX_DEPTH} levels deep`);
  return JSON.parse(JSON.stringify(value ?? null)) as Json;
}
