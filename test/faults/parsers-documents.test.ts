import { readdirSync } from "node:fs";
import fc from "fast-check";
import { describe, test } from "vitest";
import { expandDefinition, parseDefinition } from "../../src/mcp/config/definition.js";
import { readHostConfig } from "../../src/mcp/import/host-config.js";
import { readRegistryEntry } from "../../src/mcp/import/registry-entry.js";
import { KnirvError } from "../../src/platform/errors.js";
import { toBase64, utf8 } from "../../src/protocol/bytes.js";
import { createCheckpointSigner } from "../../src/protocol/checkpoint.js";
import { schemaProblem } from "../../src/protocol/json-schema.js";
import { parseManifest } from "../../src/protocol/manifest.js";
import { parseMemoryRequest } from "../../src/protocol/memory.js";
import { parseProcedure } from "../../src/protocol/procedure.js";
import { readAuthored } from "../../src/sdk/capabilities/sources.js";
import { parseProfile } from "../../src/sdk/network/profile-file.js";
import { parseTestCases } from "../../src/sdk/validation/panel.js";
import { detectKey } from "../../src/wallet/formats/detect.js";
import { contextFor } from "../support/context.js";
import { ROOT } from "../support/process.js";
import { documentsNear, json, RUNS, survives, textsNear, load } from "./fuzz.js";

const notary = createCheckpointSigner("chain", new Uint8Array(32));

describe("documents", () => {
  const examples = readdirSync(`${ROOT}examples/capabilities`).filter((name) => name.endsWith(".yaml"));
  const terms = { path: "/project/.vscode/mcp.json", userHome: "/home/user", values: new Map(), warn() {} };
  const servers = [
    {
      command: "node",
      args: ["${A:-b}", 1, "${input:key}"],
      env: { A: "${A:-}", B: "${env:HOME}" },
      cwd: "${workspaceFolder}",
    },
    {
      type: "http",
      url: "https://example.com/${A:-b}",
      headers: { Authorization: "Bearer ${A:-}" },
      oauth: { callbackPort: 80 },
    },
  ];
  const input = { type: "named", name: "--key", value: "{v}", isRequired: true, variables: { v: { default: "d" } } };
  const entry = {
    name: "io.example/server",
    packages: [
      {
        registryType: "npm",
        identifier: "a",
        version: "1.0.0",
        packageArguments: [input],
        environmentVariables: [input],
      },
    ],
    remotes: [{ type: "sse", url: "https://example.com/{v}", headers: [input], variables: input.variables }],
  };
  const schema = {
    type: "object",
    required: ["a"],
    properties: { a: { $ref: "#/$defs/b" }, c: { pattern: "^x+$" } },
    $defs: { b: { enum: [1] } },
  };

  test.for<[string, (document) => unknown, ...object[]]>([
    [
      "manifests",
      (document) => parseManifest(document, "f"),
      {
        ...load("examples/word-count/knirv-plugin.json"),
        permissions: { network: ["*.example.com"], read: ["~/a"], env: ["A"] },
      },
    ],
    [
      "procedures",
      (document) => parseProcedure(document, "f"),
      (({ parameters, steps, output }) => ({ parameters, steps, output }))(load("examples/capabilities/brief.yaml")),
    ],
    ["test cases", (document) => parseTestCases(document, "f"), load("examples/bounty/tests.json")],
    [
      "memory requests",
      parseMemoryRequest,
      { operation: "write", entities: [{ name: "a", entityType: "b", observations: ["c"] }] },
      { operation: "search", query: "a" },
    ],
    [
      "network profiles",
      (document) => parseProfile(document, "f"),
      {
        urls: ["https://example.com"],
        key: notary.verifierKey,
        services: { graph: { urls: ["http://[::1]:80"], retries: 2 } },
      },
    ],
    ["JSON Schemas", (document) => schemaProblem(document, { a: 2, c: "y", "%\uD800": 1 }), schema],
    [
      "server definitions",
      (document) => expandDefinition("s", parseDefinition(document, "f"), { workspaceFolder: "/p" }),
      ...servers,
    ],
    [
      "hosts' server lists",
      (document) => readHostConfig(document, terms),
      { mcpServers: { a: servers[0], b: servers[1] }, projects: { "/p": { mcpServers: { a: servers[0] } } } },
    ],
    ["registry entries", (document) => readRegistryEntry(document, terms), entry],
  ])("%s", ([, parse, ...samples]) => {
    // A sample that was itself refused would test only the first check.
    for (const sample of samples) parse(sample);
    survives(documentsNear(...samples), parse);
  });

  test("descriptors", () => {
    const ctx = contextFor();
    const near = documentsNear(...examples.map((name) => load(`examples/capabilities/${name}`)));
    survives(fc.oneof(near, near, near, json), (document) =>
      readAuthored(ctx, document, "f", `${ROOT}examples/capabilities`),
    );
  });
});

test("a key file opens or is refused, and no error quotes its secret", async () => {
  const [key, salt] = ["5e".repeat(32), "ab".repeat(16)];
  const sealed = { cipher: "aes-128-ctr", cipherparams: { iv: salt }, ciphertext: key, mac: key };
  const base64 = toBase64(new Uint8Array(24));
  const vault = {
    version: 2,
    algorithm: "argon2id+aes-256-gcm",
    kdf: { name: "argon2id", output_length: 32, ops_limit: 1, mem_limit_kib: 8 },
    salt: base64,
    nonce: base64,
    ciphertext: base64,
  };
  const keystores = documentsNear(
    { version: 3, crypto: { ...sealed, kdf: "scrypt", kdfparams: { n: 2, r: 1, p: 1, dklen: 32, salt } } },
    { version: 3, Crypto: { ...sealed, kdf: "pbkdf2", kdfparams: { c: 1, prf: "hmac-sha256", dklen: 32, salt } } },
    {
      version: 1,
      crypto: {
        cipher: "aes-256-gcm",
        kdf: "argon2id",
        kdfparams: { salt: base64, memory: 8, iterations: 1, parallelism: 1 },
        cipherparams: { nonce: base64 },
        ciphertext: base64,
        mac: key,
      },
    },
  );
  const files = fc.oneof(
    keystores.map((document) => JSON.stringify(document)),
    documentsNear(vault).map((document) => `knirv-vault-v2.${toBase64(utf8(JSON.stringify(document)))}`),
    textsNear(`0x${"c4".repeat(32)}`, `{"privateKey": "${"c4".repeat(32)}"}`, `U2FsdGVkX1${base64}${base64}`),
  );
  async function open(text: string) {
    const source = detectKey(text, "f");
    return "open" in source ? source.open("password") : source.secret;
  }
  const isDiscreet = (error) => error instanceof KnirvError && !`${error.message}${error.hint}`.includes("c4c4c4");
  await fc.assert(
    fc.asyncProperty(files, (text) => open(text).then(Boolean, (error) => isDiscreet(error) || Promise.reject(error))),
    { numRuns: 3 * RUNS.numRuns },
  );
});
