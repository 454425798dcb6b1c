import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { stringify as toYaml } from "yaml";
import { quoteWord, splitWords } from "../../src/cli/words.js";
import { parseJson } from "../../src/platform/parse-json.js";
import { parseYaml } from "../../src/platform/parse-yaml.js";
import { decodeText } from "../../src/platform/read-file.js";
import { formatTime, parseDuration, parsePastTime } from "../../src/platform/time.js";
import { addressOf, parseAddress } from "../../src/protocol/address.js";
import { formatAmount, MAX_SUPPLY, parseAmount } from "../../src/protocol/amount.js";
import { parseCondition } from "../../src/protocol/condition.js";
import { matchesGlob } from "../../src/protocol/glob.js";
import { fill, lookUp } from "../../src/protocol/placeholders.js";
import { parseTemplate, renderTemplate } from "../../src/protocol/template.js";
import { formatUri, parseUri, URI_TYPES } from "../../src/protocol/uri.js";
import { buildInput } from "../../src/sdk/calls/input.js";
import { mnemonicFromEntropy, parseMnemonic } from "../../src/wallet/mnemonic.js";
import { attempt, json, RUNS, textsNear } from "./fuzz.js";
import { SCHEMA, URIS } from "./samples.js";

function holds<Inputs extends [unknown, ...unknown[]]>(
  name: string,
  ...property: Parameters<typeof fc.property<Inputs>>
) {
  test(name, () => fc.assert(fc.property(...property), RUNS));
}

const text = fc.string({ unit: "binary" });

describe("round-trips", () => {
  holds("JSON", json, fc.nat(2), (value, indent) => {
    expect(parseJson(JSON.stringify(value, null, indent), "f")).toEqual(value);
  });

  holds("YAML", json, (value) => {
    expect(
      parseYaml(toYaml(value, { defaultStringType: "QUOTE_DOUBLE", lineWidth: 0, doubleQuotedAsJSON: true }), "f"),
    ).toEqual(value);
  });

  holds(
    "text, however it is saved",
    fc.string({ unit: "grapheme" }),
    fc.constantFrom("utf8", "utf16le"),
    (line, encoding) => {
      expect(decodeText(Buffer.from(`\uFEFF-${line}\r\n`, encoding), "f")).toBe(`-${line}\n`);
    },
  );

  holds("amounts", fc.bigInt(0n, MAX_SUPPLY), (amount) => parseAmount(formatAmount(amount)) === amount);

  holds(
    "durations",
    fc.integer({ min: 1, max: 1e6 }),
    (count) => parseDuration(`${count}h`) === 60 * parseDuration(`${count}m`),
  );

  holds("times", fc.nat(), (seconds) => parsePastTime(formatTime(seconds * 1000), 0) === seconds * 1000);

  holds(
    "addresses, and not with one character changed",
    fc.uint8Array({ minLength: 33, maxLength: 33 }),
    fc.nat(37),
    (key, place) => {
      const address = addressOf(key);
      const typo = address.slice(0, 6 + place) + (address[6 + place] === "q" ? "p" : "q") + address.slice(7 + place);
      expect([parseAddress(address), attempt(() => parseAddress(typo))]).toEqual([address, undefined]);
    },
  );

  holds(
    "URIs",
    text,
    fc.constantFrom(...URI_TYPES),
    fc.dictionary(fc.stringMatching(/^[a-z]{1,5}$/), text),
    (id, type, query) => {
      const uri = formatUri({ id, type, query });
      expect(parseUri(uri)).toMatchObject({ canonical: uri, type, query: { ...query } });
    },
  );

  holds("a URI's canonical form", textsNear(...URIS), (given) => {
    const uri = attempt(() => parseUri(given));
    return uri === undefined || parseUri(uri.canonical).canonical === uri.canonical;
  });

  holds("shell words", fc.array(fc.oneof(text, textsNear("a='b \"c\" $d\\' ~/{x}[#]"))), (words) => {
    expect(splitWords(words.map(quoteWord).join(" "))).toMatchObject({
      words: words.map((word) => ({ text: word })),
      open: undefined,
    });
  });

  holds("key=value", text, json, (id, raw) => {
    expect(buildInput({ assignments: [`id=${id}`, `raw:=${JSON.stringify(raw)}`] }, SCHEMA)).toEqual({ id, raw });
  });

  holds("recovery phrases, numbered and in capitals", fc.uint8Array({ minLength: 32, maxLength: 32 }), (entropy) => {
    const phrase = mnemonicFromEntropy(entropy);
    return (
      parseMnemonic(
        phrase
          .toUpperCase()
          .split(" ")
          .map((word, index) => `${index + 1}. ${word}`)
          .join("\r\n"),
      ) === phrase
    );
  });

  holds(
    "a value in a template or a placeholder, which is never read again",
    textsNear("{{n}} {{#list}}<&>"),
    (name) => {
      expect([
        renderTemplate(parseTemplate("({{name}})"), { name, n: 1 }, Infinity),
        fill("({{name}})", () => name),
      ]).toEqual([`(${name})`, `(${name})`]);
    },
  );
});

describe("agrees with JavaScript", () => {
  holds("on globs", fc.stringMatching(/^[ab*?]{0,7}$/), fc.stringMatching(/^[ab*]{0,9}$/), (glob, subject) => {
    return (
      matchesGlob(glob, subject) === new RegExp(`^${glob.replaceAll("?", ".").replaceAll("*", ".*")}$`).test(subject)
    );
  });

  holds("on the precedence of conditions", fc.boolean(), fc.boolean(), fc.integer(), fc.integer(), (a, b, x, y) => {
    return parseCondition(`a || !b && x <= ${y}`).holds((path) => lookUp({ a, b, x }, path)) === (a || (!b && x <= y));
  });
});
