import { readFileSync } from "node:fs";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { toWireJson } from "../../src/protocol/amount.js";
import { toBase64, utf8 } from "../../src/protocol/bytes.js";
import { readCertificate } from "../../src/protocol/certificate.js";
import { createCheckpointSigner, parseVerifierKey, verifyCheckpoint } from "../../src/protocol/checkpoint.js";
import { decodeGenesis, encodeGenesis, GENESIS_FORMAT } from "../../src/protocol/genesis.js";
import { signMessage, verifyMessage } from "../../src/protocol/message.js";
import { encodeFields, Fields } from "../../src/protocol/protobuf.js";
import { verifyReceipt } from "../../src/protocol/receipt.js";
import { createSigner } from "../../src/protocol/signature.js";
import { fromTransactionJson, toTransactionJson, TransactionJsonSchema } from "../../src/protocol/transaction-json.js";
import { decodeTransaction, signTransaction, verifyTransaction } from "../../src/protocol/transaction.js";
import { readProof } from "../../src/protocol/validation.js";
import { parseShape, rejectIn } from "../../src/platform/shape.js";
import { ROOT } from "../support/process.js";
import { attempt, bytesNear, documentsNear, RUNS, survives, textsNear, load } from "./fuzz.js";

const read = (path: string) => readFileSync(ROOT + path, "utf8");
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
        const found = new Fields(encodeFields(...given));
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
