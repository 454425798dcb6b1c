import { readdirSync, readFileSync } from "node:fs";
import fc from "fast-check";
import { expect, test } from "vitest";
import { parseAddress } from "../../src/protocol/address.js";
import { formatAmount, MAX_SUPPLY, parseAmount } from "../../src/protocol/amount.js";
import { capabilityIdOf, capabilityUriOf } from "../../src/protocol/descriptor.js";
import { canonicalJson, parseTxHash } from "../../src/protocol/hash.js";
import { schemaProblem } from "../../src/protocol/json-schema.js";
import { deriveUriId, parseUri, URI_TYPES } from "../../src/protocol/uri.js";
import { alice } from "../support/chain.js";
import { readVectors, vectorPath } from "../support/needs.js";
import { thrown } from "../support/thrown.js";

test.for([
  ["-1", "it is negative"],
  ["1e3", "it has an exponent"],
  ["0.0000001", "it has more than 6 decimal places"],
  ["1,000", "a comma could mean thousands or decimals"],
  ["", "it is not a plain decimal number"],
  ["0x10", "it is not a plain decimal number"],
  ["１", "it is not a plain decimal number"],
])("the amount %j is refused", ([text, cause]) => {
  expect(thrown(() => parseAmount(text)).message).toBe(`"${text}" is not an amount: ${cause}.`);
});

test("amounts are exact, up to the most that can exist", () => {
  expect(["0.5", ".5", "1000", "0.000001", "2 NRN"].map(parseAmount)).toEqual([
    500_000n,
    500_000n,
    10n ** 9n,
    1n,
    2_000_000n,
  ]);
  expect(formatAmount(-1500n)).toBe("-0.0015");
  fc.assert(fc.property(fc.bigInt(0n, MAX_SUPPLY), (amount) => parseAmount(formatAmount(amount)) === amount));
  expect(thrown(() => parseAmount(formatAmount(MAX_SUPPLY + 1n))).code).toBe("bad_amount");
});

test("an address with any one typo is refused", () => {
  expect(parseAddress(alice.address.toUpperCase())).toBe(alice.address);
  for (let index = 6; index < alice.address.length; index++) {
    const typo =
      alice.address.slice(0, index) + (alice.address[index] === "q" ? "p" : "q") + alice.address.slice(index + 1);
    expect(thrown(() => parseAddress(typo)).message).toBe(
      `"${typo}" is not a KNIRV address: its checksum fails, so it has a typo.`,
    );
  }
});

test("a hash may be written as Cosmos writes it", () => {
  expect(parseTxHash("AB".repeat(32))).toBe(`0x${"ab".repeat(32)}`);
});

test("canonical JSON equals the RFC 8785 vectors", (context) => {
  const folder = vectorPath(context, "jcs");
  const names = readdirSync(`${folder}/input`);
  expect(names).toHaveLength(6);
  for (const name of names) {
    expect(canonicalJson(readVectors(context, `jcs/input/${name}`))).toBe(
      readFileSync(`${folder}/output/${name}`, "utf8"),
    );
  }
});

test("URIs parse as the original's vectors say", (context) => {
  const { resource_types, derive, cases } = readVectors(context, "knirv/uri_v1.json");
  expect(URI_TYPES).toEqual([...resource_types, "skill", "llm", "error"]);
  expect(derive.map(({ raw }) => deriveUriId(raw))).toEqual(derive.map(({ id }) => id));
  for (const { input, reason } of cases.filter(({ kind }) => kind === "invalid")) {
    expect(thrown(() => parseUri(input)).message).toBe(`"${input}" is not a KNIRV URI: ${reason}.`);
  }
  for (const { input, kind, canonical, id, resource_type: type, path, query, ...forms } of cases.filter(
    (each) => each.kind !== "invalid",
  )) {
    const pointer = forms.content_pointer && {
      contentKind: forms.content_pointer.kind,
      hash: forms.content_pointer.hash,
    };
    expect(parseUri(input)).toEqual({
      kind,
      canonical,
      id,
      type,
      path,
      query,
      ...forms.legacy_dve,
      ...forms.action,
      ...pointer,
    });
  }
});

test("every capability gets a URI that parses to itself", () => {
  expect(capabilityIdOf("Price Oracle!", "TOOL")).toBe("price-oracle.tool");
  expect(capabilityUriOf({ id: "notes.memory_service", capabilityType: "MEMORY_SERVICE" })).toBe(
    "knirv://notes.memoryservice/",
  );
  expect(capabilityIdOf("翻訳", "TOOL")).not.toBe(capabilityIdOf("要約", "TOOL"));
  fc.assert(
    fc.property(fc.string({ unit: "grapheme", minLength: 1 }), (id) => {
      const uri = capabilityUriOf({ id, capabilityType: "TOOL" });
      return parseUri(uri).canonical === uri;
    }),
  );
});

test("a schema's problems name their fields", () => {
  const schema = {
    type: "object",
    properties: { n: { type: "integer" }, constructor: { type: "string" } },
    required: ["text"],
    additionalProperties: false,
  };
  expect(schemaProblem(schema, { n: "x", txt: 1 })).toBe(
    '"text" is required; "n" must be integer, not string; "txt" is not allowed',
  );
  expect(schemaProblem({ required: ["toString"] }, {})).toBe('"toString" is required');
});

test("a pattern that would run for ever is given up", () => {
  expect(thrown(() => schemaProblem({ pattern: "^(a+)+$" }, `${"a".repeat(64)}!`)).message).toBe(
    "The JSON Schema cannot be used: checking against it took over 2 s.",
  );
});
