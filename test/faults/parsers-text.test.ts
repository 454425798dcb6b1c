import { describe, expect, test } from "vitest";
import { parseCount } from "../../src/cli/options.js";
import { splitWords } from "../../src/cli/words.js";
import { parseJson } from "../../src/platform/parse-json.js";
import { parseYaml } from "../../src/platform/parse-yaml.js";
import { decodePassword, decodeText } from "../../src/platform/read-file.js";
import { formatTime, parseDuration, parsePastTime } from "../../src/platform/time.js";
import { addressOf, parseAddress } from "../../src/protocol/address.js";
import { parseAmount } from "../../src/protocol/amount.js";
import { checkPermission } from "../../src/protocol/certificate.js";
import { MAX_CONDITION_LENGTH, parseCondition } from "../../src/protocol/condition.js";
import { hashJson, parseTxHash } from "../../src/protocol/hash.js";
import { parseHostPattern } from "../../src/protocol/hosts.js";
import { fill, lookUp } from "../../src/protocol/placeholders.js";
import { impliedSchema, parseTemplate, renderTemplate } from "../../src/protocol/template.js";
import { parseUri, problemIdOf, recordIdOfUri } from "../../src/protocol/uri.js";
import { parseOutput } from "../../src/plugins/sandbox.js";
import { parseToken } from "../../src/remote/http/credentials.js";
import { parseGrant } from "../../src/sdk/agents/grant.js";
import { buildInput } from "../../src/sdk/calls/input.js";
import { parseHint } from "../../src/sdk/capabilities/sources.js";
import { parseEndpoints } from "../../src/sdk/network/services.js";
import { mnemonicFromEntropy, parseMnemonic } from "../../src/wallet/mnemonic.js";
import { thrown } from "../support/thrown.js";
import { attempt, bytesNear, survives, textsNear } from "./fuzz.js";
import { HASH, SCHEMA, URIS } from "./samples.js";

const DATA = { name: "x", n: 3, list: [1, { name: "y" }], deep: { a: null } };
const JSON_TEXT = '{ // note\n "a": [1, -2.5e3, true, null, "\\u00e9\\n"], /* c */ "b": {"c": {}}, }';

function render(text: string) {
  const template = parseTemplate(text);
  return [impliedSchema(template), renderTemplate(template, DATA, 100_000)];
}

const PARSERS: [name: string, parse: (text: string) => unknown, ...samples: string[]][] = [
  ["JSON", (text) => hashJson(parseJson(text, "f")), JSON_TEXT],
  [
    "YAML",
    (text) => hashJson(parseYaml(text, "f")),
    "a: &x [1, 0x1f, .5]\nb:\n  - *x\n  - ? c\n    : |\n      text\nc: &y {<<: {e: !!str 1}}\nversion: 1.10\n",
  ],
  ["a plugin's output", (text) => hashJson(parseOutput(text, {})), '{"a":[1,12345678901234567,"\\"x"]}'],
  ["amounts", parseAmount, "1000.25 NRN", ".5"],
  ["counts", parseCount, "120"],
  ["durations", parseDuration, "1.5h", "90ms"],
  ["times", (text) => formatTime(parsePastTime(text, 1e12)), "2026-01-31T09:30:00.5+01:00", "2026-02-28", "2h"],
  ["addresses", parseAddress, addressOf(new Uint8Array(33))],
  ["hashes", parseTxHash, HASH],
  ["URIs", parseUri, ...URIS],
  ["ids in URIs", (text) => [attempt(() => recordIdOfUri(text)), problemIdOf(text)], ...URIS],
  ["host patterns", parseHostPattern, "*.example.com:8080", "[::1]:80"],
  ["endpoints", parseEndpoints, "https://example.com:8080/api,http://[::1]/"],
  [
    "location hints",
    (text) => parseHint(text, "/folder"),
    "https://example.com/a.tgz",
    "ipfs://bafy/a",
    "file:///a/b%20c",
    "./a",
  ],
  ["tokens", (text) => parseToken(text, "f"), "Bearer abc.def-ghi"],
  ["permissions", checkPermission, "nrn_transfer:limit:10.5", "skill_invoke:*"],
  ["rates", (rate) => parseGrant({ rate }), "10/1m", "5/hour"],
  [
    "conditions",
    (text) => parseCondition(text.slice(0, MAX_CONDITION_LENGTH)).holds((path) => lookUp(DATA, path)),
    "!(n >= 2.5 && {{list[1].name}} === 'y') || name contains \"x\"",
  ],
  [
    "templates",
    render,
    "Hi {{name}} {{.deep.a}} {{#list}}{{.}}{{{name}}}{{/list}}{{^no}}-{{/no}}{{! note }}{{=<% %>=}}<%n%>",
  ],
  [
    "placeholders",
    (text) => fill({ key: [text] }, (path) => lookUp(DATA, path)),
    "{{ list[1].name }} of {{list.length}}",
    "{{deep}}",
  ],
  ["recovery phrases", parseMnemonic, mnemonicFromEntropy(new Uint8Array(16)), "1. abandon\n2) Ability"],
  ["shell words", splitWords, 'mcp invoke a text=\'b c\' "d\\"" e\\ f x={"a": [1]} # note \\\n'],
  [
    "key=value",
    (text) => hashJson(buildInput({ assignments: text.split(" ") }, SCHEMA)),
    'id=007 n=1e3 tags=1 tags=2 a.a.id=x raw:={"k":[1]}',
  ],
];

describe("gives a value or a clear refusal", () => {
  test.for(PARSERS)("%s", ([, parse, ...samples]) => survives(textsNear(...samples), parse));

  test("text files and passwords", () => {
    const encoded = ["utf8", "utf16le", "latin1"].map((encoding) => Buffer.from("\uFEFFcafé\r\n", encoding));
    survives(bytesNear(...encoded), (bytes) => [decodeText(bytes, "f"), decodePassword(bytes, "f")]);
  });
});

test.for([
  ["a: 1\ntext: {{steps.one.output}}", "f, line 2: a key must be text, so put quotes around a {{placeholder}}."],
  ['1: a\n"1": b', 'f, line 2: the key "1" appears twice.'],
  ["a: !!set {b}", "f, line 1: Unresolved tag: tag:yaml.org,2002:set."],
  ["a: &loop [*loop]", "f, line 1: it nests more than 64 levels deep."],
])("YAML that JSON cannot say is refused: %j", ([given, message]) => {
  expect(thrown(() => parseYaml(given, "f")).message).toBe(message);
});
