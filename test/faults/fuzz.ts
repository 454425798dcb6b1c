import { readFileSync } from "node:fs";
import { createContext, Script } from "node:vm";
import fc from "fast-check";
import { toKnirvError } from "../../src/platform/errors.js";
import { parseYaml } from "../../src/platform/parse-yaml.js";
import { ROOT } from "../support/process.js";
import { IS_LONG } from "./plan.js";

export const RUNS = { numRuns: IS_LONG ? 1000 : 60 };

/** Only ends a parser that hangs, which the test runner's own timer cannot interrupt. */
const HANG_MS = 20_000;
const [script, scope] = [new Script("work()"), createContext({})];

/** The parser's value, or `undefined` if it refused in the way that users can read. Anything else fails the test. */
export function attempt<T>(work: () => T): T | undefined {
  scope.work = work;
  try {
    return script.runInContext(scope, { timeout: HANG_MS });
  } catch (error) {
    if (toKnirvError(error).code !== "internal") return undefined;
    throw error;
  }
}

export function survives<Input>(inputs: fc.Arbitrary<Input>, parse: (input: Input) => unknown): void {
  fc.assert(
    fc.property(inputs, (input) => void attempt(() => parse(input))),
    RUNS,
  );
}

const AWKWARD = [
  "",
  " ",
  "\n",
  "\r",
  "\0",
  "\\",
  '"',
  "'",
  "%",
  "\uD800",
  "\uFEFF",
  "é",
  "😀",
  "__proto__",
  "constructor",
];
const NUMBERS = ["0", "-1", "1e999", "9007199254740993", "0.1", "999999999"];

/** Texts near the given ones: with pieces cut, swapped in or repeated many times, and soups of those pieces. */
export function textsNear(...samples: string[]): fc.Arbitrary<string> {
  const tokens = samples.flatMap((sample) => sample.match(/\w+|\W{1,2}/g) ?? []);
  const piece = fc.oneof(
    fc.constantFrom(...tokens),
    fc.constantFrom(...AWKWARD, ...NUMBERS),
    fc.string({ maxLength: 3 }),
  );
  const repeated = fc.tuple(fc.array(piece, { minLength: 1, maxLength: 3 }), fc.constantFrom(70, 3000));
  const insertion = fc.oneof(
    { arbitrary: piece, weight: 9 },
    { arbitrary: repeated.map(([pieces, times]) => pieces.join("").slice(0, 12).repeat(times)), weight: 1 },
  );
  const edits = fc.array(fc.tuple(fc.nat(), fc.nat(4), insertion), { maxLength: 3 });
  const edited = fc.tuple(fc.constantFrom(...samples), edits).map(([sample, all]) =>
    all.reduce((text, [place, cut, added]) => {
      const at = place % (text.length + 1);
      return text.slice(0, at) + added + text.slice(at + cut);
    }, sample),
  );
  const soup = fc.array(piece, { maxLength: 20 }).map((pieces) => pieces.join(""));
  return fc.oneof({ arbitrary: edited, weight: 4 }, { arbitrary: soup, weight: 1 });
}

/** Bytes near the given ones: overwritten, inserted, removed or cut short. */
export function bytesNear(...samples: Uint8Array[]): fc.Arbitrary<Uint8Array> {
  const added = fc.oneof(fc.uint8Array({ maxLength: 4 }), fc.constantFrom([0], [0x80], [255, 255, 255, 255]));
  const edits = fc.array(fc.tuple(fc.nat(), added, fc.constantFrom("over", "over", "over", "into", "end")), {
    maxLength: 3,
  });
  return fc.tuple(fc.constantFrom(...samples), edits).map(([sample, all]) =>
    all.reduce<Uint8Array>((bytes, [place, piece, how]) => {
      const at = place % (bytes.length + 1);
      const rest = how === "end" ? bytes.length : at + (how === "over" ? piece.length || 1 : 0);
      return Buffer.concat([bytes.subarray(0, at), Buffer.from(piece), bytes.subarray(rest)]);
    }, sample),
  );
}

/** A JSON or YAML file of this project. */
export function load(path: string) {
  return parseYaml(readFileSync(ROOT + path, "utf8"), path) as object;
}

export const json = fc
  .jsonValue({ maxDepth: 3, stringUnit: "binary" })
  .map((value) => JSON.parse(JSON.stringify(value)));

function pathsOf(value: unknown, path: string[] = []): string[][] {
  const children = typeof value === "object" && value !== null ? Object.entries(value) : [];
  return [path, ...children.flatMap(([key, child]) => pathsOf(child, [...path, key]))];
}

/** Documents near the given ones: with one part missing, replaced, misspelt or moved under an awkward key. */
export function documentsNear(...samples: object[]) {
  return fc.oneof(
    ...samples.map((sample) => {
      const paths = pathsOf(sample).slice(1);
      const at = (root, path: string[]) => path.reduce((value, key) => value[key], root);
      const changes = paths.map((path) => {
        const old = at(sample, path);
        const near =
          typeof old === "string" && old !== ""
            ? textsNear(old)
            : fc.constantFrom(undefined, null, -1, 0, 0.5, 2 ** 53, [], {});
        const key = fc.oneof(
          { arbitrary: fc.constant(path.at(-1)!), weight: 7 },
          { arbitrary: fc.constantFrom(...AWKWARD), weight: 1 },
        );
        return fc.tuple(fc.constant(path), key, fc.oneof(near, near, json, fc.constant(old), fc.constant(undefined)));
      });
      return fc.oneof(...changes).map(([path, key, value]) => {
        const copy = structuredClone(sample);
        const property = { value, enumerable: true, writable: true, configurable: true };
        Object.defineProperty(at(copy, path.slice(0, -1)), key, property);
        return JSON.parse(JSON.stringify(copy));
      });
    }),
  );
}
