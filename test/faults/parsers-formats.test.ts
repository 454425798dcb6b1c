import { readdirSync, readFileSync } from "node:fs";
import { gunzipSync, gzipSync } from "node:zlib";
import fc from "fast-check";
import { zipSync } from "fflate";
import { describe, expect, test } from "vitest";
import { expandDefinition, parseDefinition } from "../../src/mcp/config/definition.js";
import { readHostConfig } from "../../src/mcp/import/host-config.js";
import { readRegistryEntry } from "../../src/mcp/import/registry-entry.js";
import { KnirvError } from "../../src/platform/errors.js";
import { parseYaml } from "../../src/platform/parse-yaml.js";
import { readArchive } from "../../src/plugins/archive.js";
import { readZip } from "../../src/plugins/bundle/zip.js";
import { writeArchive } from "../../src/plugins/pack.js";
import { openPackage } from "../../src/plugins/package.js";
import { checkModule } from "../../src/plugins/wasm/check.js";
import { toWireJson } from "../../src/protocol/amount.js";
import { toBase64, utf8 } from "../../src/protocol/bytes.js";
import { readCertificate } from "../../src/protocol/certificate.js";
import { createCheckpointSigner, parseVerifierKey, verifyCheckpoint } from "../../src/protocol/checkpoint.js";
import { decodeGenesis, encodeGenesis, GENESIS_FORMAT } from "../../src/protocol/genesis.js";
import { schemaProblem } from "../../src/protocol/json-schema.js";
import { isPackagePath, parseManifest } from "../../src/protocol/manifest.js";
import { parseMemoryRequest } from "../../src/protocol/memory.js";
import { signMessage, verifyMessage } from "../../src/protocol/message.js";
import { parseProcedure } from "../../src/protocol/procedure.js";
import { decodeFields, encodeFields } from "../../src/protocol/protobuf.js";
import { verifyReceipt } from "../../src/protocol/receipt.js";
import { createSigner } from "../../src/protocol/signature.js";
import { fromTransactionJson, toTransactionJson, TransactionJsonSchema } from "../../src/protocol/transaction-json.js";
import { decodeTransaction, signTransaction, verifyTransaction } from "../../src/protocol/transaction.js";
import { readProof } from "../../src/protocol/validation.js";
import { parseShape, rejectIn } from "../../src/platform/shape.js";
import { readAuthored } from "../../src/sdk/capabilities/sources.js";
import { parseProfile } from "../../src/sdk/network/profile-file.js";
import { parseTestCases } from "../../src/sdk/validation/panel.js";
import { detectKey } from "../../src/wallet/formats/detect.js";
import { contextFor } from "../support/context.js";
import { ROOT } from "../support/process.js";
import { attempt, bytesNear, documentsNear, json, RUNS, survives, textsNear } from "./fuzz.js";

const read = (path: string) => readFileSync(ROOT + path, "utf8");
const load = (path: string) => parseYaml(read(path), path) as object;
const bytes = (length: number) => fc.uint8Array({ minLength: length, maxLength: length });
const signer = createSigner(new Uint8Array(32).fill(7));
const notary = createCheckpointSigner("chain", new Uint8Array(32));
const certificate = load("test/vectors/udc-v1.json");
const RAW = Buffer.from(certificate.transaction, "base64");

/** Whatever `open` accepts of the inputs says just what the original does. */
function unforgeable<Input>(original: Input, inputs: fc.Arbitrary<Input>, open: (input: Input) => unknown): void {
  const genuine = open(original);
  fc.assert(
    fc.property(inputs, (input) => void expect(attempt(() => open(input)) ?? genuine).toEqual(genuine)),
    RUNS,
  );
}

describe("signed formats", () => {
  test("protobuf fields round-trip", () => {
    const fields = fc.tuple(fc.bigInt(0n, 2n ** 64n - 1n), fc.string({ unit: "binary" }), fc.uint8Array());
    fc.assert(
      fc.property(fields, (given) => {
        const found = decodeFields(encodeFields(...given));
        expect([found.integer(1), found.text(2), Uint8Array.from(found.bytes(3))]).toEqual(given);
      }),
      RUNS,
    );
  });

  test("a transaction has one spelling, as bytes and as JSON", () => {
    const open = (raw) => verifyTransaction(decodeTransaction(raw), certificate.chainId).hash;
    unforgeable(RAW, bytesNear(RAW), (raw) => [open(raw), toBase64(raw)]);
    const plain = JSON.parse(toWireJson(toTransactionJson(decodeTransaction(RAW), certificate.chainId)));
    delete plain.account_number;
    unforgeable(plain, documentsNear(plain), (document) => {
      const shaped = parseShape(TransactionJsonSchema, document, rejectIn("f", "bad", "Correct it."));
      return open(fromTransactionJson(shaped, certificate.chainId).raw);
    });
  });

  test.for([
    ["certificate", "udc", readCertificate],
    ["proof", "proof", readProof],
  ] as const)("the payload of a %s", ([, name, readPayload]) => {
    const tx = decodeTransaction(Buffer.from(load(`test/vectors/${name}-v1.json`).transaction, "base64"));
    const payloads = documentsNear(JSON.parse(Buffer.from(tx.action.payload).toString())).map((one) =>
      utf8(JSON.stringify(one)),
    );
    survives(fc.oneof(payloads, bytesNear(tx.action.payload)), (payload) =>
      readPayload({ ...tx, sender: signer.address, action: { ...tx.action, payload } }),
    );
  });

  test("a signed transaction round-trips", () => {
    const tx = decodeTransaction(RAW);
    fc.assert(
      fc.property(fc.bigInt(0n, 2n ** 53n - 1n), fc.uint8Array(), (amount, payload) => {
        const signed = signTransaction(
          signer,
          { ...tx, action: { ...tx.action, sender: signer.address, amount, payload } },
          "chain",
        );
        const { action } = verifyTransaction(decodeTransaction(signed.raw), "chain");
        expect([action.amount, toBase64(action.payload)]).toEqual([amount, toBase64(payload)]);
      }),
      { numRuns: RUNS.numRuns / 5 },
    );
  });

  test("a signer cannot make a message's envelope break its reader", () => {
    const fields = {
      domain: "d",
      purpose: "p",
      chainId: "c",
      nonce: "n",
      issuedAt: 1n,
      expiresAt: 9n,
      payload: RAW.subarray(0, 9),
    };
    const signed = signMessage(signer, fields);
    expect(verifyMessage(signed, 5000)).toMatchObject({ nonce: "n", signer: signer.address });
    survives(bytesNear(signed.envelope), (envelope) =>
      verifyMessage({ ...signed, envelope, signature: signer.sign(envelope) }, 5000),
    );
  });

  test("checkpoints and verifier keys", () => {
    const key = parseVerifierKey(notary.verifierKey);
    fc.assert(
      fc.property(fc.integer({ min: 1, max: 1e14 }), bytes(32), (size, root) => {
        const head = verifyCheckpoint(notary.sign({ size, root }), key);
        expect([head.size, toBase64(head.root)]).toEqual([size, toBase64(root)]);
      }),
      RUNS,
    );
    const note = notary.sign({ size: 12, root: new Uint8Array(32) });
    unforgeable(note, textsNear(note), (text) => verifyCheckpoint(text, key));
    unforgeable(key.text, textsNear(key.text), (text) => parseVerifierKey(text).text);
  });

  test("the genesis document", () => {
    const genesis = {
      format: GENESIS_FORMAT,
      chainId: "chain",
      verifierKey: notary.verifierKey,
      operator: signer.address,
      fee: 1n,
      time: 1,
    };
    survives(bytesNear(encodeGenesis(genesis)), decodeGenesis);
  });

  test("an altered receipt is refused, or shows the same record", () => {
    const [receipt, key] = [
      load("test/vectors/receipt-v1.json"),
      parseVerifierKey(read("test/vectors/receipt-v1.key")),
    ];
    unforgeable(receipt, documentsNear(receipt), (document) => verifyReceipt(document, key).record);
  });
});

describe("archives", () => {
  const manifest = utf8(read("examples/word-count/knirv-plugin.json"));
  const plain = {
    "knirv-plugin.json": manifest,
    "index.js": utf8("export default () => 1"),
    [`${"long/".repeat(60)}é`]: utf8("x"),
  };
  const filesOf = (contents) =>
    new Map(Object.entries(contents).map(([path, content]) => [path, { content, executable: false }]));
  const summary = (files) => Object.fromEntries([...files].map(([path, { content }]) => [path, toBase64(content)]));

  test("tar and zip round-trip", () => {
    const path = fc
      .string({ unit: "grapheme", minLength: 1, maxLength: 120 })
      .map((name) => `a/${name.replaceAll("/", "")}z`);
    fc.assert(
      fc.property(
        fc.dictionary(path.filter(isPackagePath), fc.uint8Array({ maxLength: 600 }), { minKeys: 1, maxKeys: 3 }),
        (contents) => {
          const expected = summary(filesOf(contents));
          expect(summary(readArchive(writeArchive(filesOf(contents), "f"), "f"))).toEqual(expected);
          expect(summary(readZip(zipSync(contents), "f"))).toEqual(expected);
        },
      ),
      RUNS,
    );
  });

  test("a damaged package gives only paths inside it, or is refused", () => {
    const packed = writeArchive(filesOf(plain), "f");
    const damaged = fc.oneof(
      bytesNear(packed, zipSync(plain), zipSync(plain, { level: 0 })),
      bytesNear(gunzipSync(packed)).map((tar) => gzipSync(tar)),
    );
    survives(damaged, (archive) =>
      expect([...openPackage(archive, "f").files.keys()].filter((path) => !isPackagePath(path))).toEqual([]),
    );
  });

  test("a bundle's manifest", () => {
    const server = {
      type: "node",
      entry_point: "s.js",
      mcp_config: {
        command: "node",
        args: ["${__dirname}/s.js", "${user_config.root}"],
        env: { KEY: "${user_config.key}" },
      },
    };
    const settings = {
      root: { type: "directory", multiple: true, default: ["${HOME}"] },
      key: { type: "string", sensitive: true, required: true },
    };
    const bundle = {
      manifest_version: "0.3",
      name: "a",
      version: "1.0.0",
      description: "b",
      server,
      user_config: settings,
      tools: [{ name: "t" }],
    };
    const open = (document) =>
      openPackage(zipSync({ "manifest.json": utf8(JSON.stringify(document)), "s.js": utf8("1") }, { level: 0 }), "f");
    expect(open(bundle).manifest.name).toBe("a");
    survives(documentsNear(bundle), open);
  });

  test("a WebAssembly module", () => {
    const module = Buffer.from(
      "0061736d010000000104016000000302010004040170000105030100010713020" +
        "65f73746172740000066d656d6f727902000a040102000b",
      "hex",
    );
    const check = (content) => checkModule({ manifest: { main: "m" }, files: filesOf({ m: content }) });
    check(module);
    survives(bytesNear(module), check);
  });
});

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
      { mcpServers: { ...servers }, projects: { "/p": { mcpServers: { a: servers[0] } } } },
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
