import { Secp256k1, Secp256k1Signature, sha256 as cosmosSha256 } from "@cosmjs/crypto";
import { decodePubkey, decodeTxRaw, makeSignBytes, makeSignDoc } from "@cosmjs/proto-signing";
import fc from "fast-check";
import { expect, test } from "vitest";
import { accountNumberOf } from "../../src/protocol/address.js";
import { concat, toBase64, toHex } from "../../src/protocol/bytes.js";
import { sha256 } from "../../src/protocol/hash.js";
import { signMessage, verifyMessage } from "../../src/protocol/message.js";
import { createSigner, nativeCurve, portableCurve } from "../../src/protocol/signature.js";
import { decodeTransaction, signTransaction, verifyTransaction } from "../../src/protocol/transaction.js";
import { deriveKey, seedOf } from "../../src/wallet/mnemonic.js";
import { alice, bob } from "../support/chain.js";
import { needs, readVectors } from "../support/needs.js";
import { thrown } from "../support/thrown.js";

const unsigned = {
  action: {
    type: "transfer",
    sender: alice.address,
    recipient: bob.address,
    amount: 5n,
    payload: new Uint8Array(),
    timestamp: 1n,
  },
  fee: { denom: "unrn", amount: 1000n, gasLimit: 7n, payer: "", granter: "" },
  sequence: 3n,
};
const tx = signTransaction(alice, unsigned, "chain-1");

test("addresses, transactions and messages equal the original's, byte for byte", (context) => {
  const { accounts, sign_inputs: inputs } = readVectors(context, "knirv/vault-vectors.json");
  const { action, fee, sequence, chain_id, account_number } = inputs.tx;
  const sample = {
    action: {
      ...action,
      type: action.action,
      amount: BigInt(action.amount),
      payload: Uint8Array.from(action.payload),
      timestamp: BigInt(action.timestamp_unix),
    },
    fee: { denom: fee.denom, amount: BigInt(fee.amount), gasLimit: BigInt(fee.gas_limit), payer: "", granter: "" },
    sequence: BigInt(sequence),
  };
  const message = {
    ...inputs.message,
    chainId: inputs.message.chain_id,
    issuedAt: BigInt(inputs.message.issued_at_unix),
    expiresAt: BigInt(inputs.message.expires_at_unix),
    payload: Uint8Array.from(inputs.message.payload),
  };
  const counts = { addresses: 0, signed: 0 };
  for (const { mnemonic, seed, derived } of accounts) {
    expect(toHex(seedOf(mnemonic))).toBe(seed);
    for (const { index, address, public_key, sign_tx, sign_msg } of derived) {
      const signer = createSigner(deriveKey(mnemonic, index));
      expect([signer.address, toBase64(signer.publicKey)]).toEqual([address, public_key]);
      counts.addresses++;
      if (!sign_tx) continue;
      const signed = signTransaction(signer, sample, chain_id, BigInt(account_number));
      expect([signed.body, signed.authInfo, signed.signature].map(toBase64)).toEqual([
        sign_tx.body_bytes,
        sign_tx.auth_info_bytes,
        ...sign_tx.signatures,
      ]);
      expect(signed.hash).toBe(`0x${sign_tx.hash.toLowerCase()}`);
      const { envelope, signature } = signMessage(signer, message);
      expect([envelope, signature].map(toBase64)).toEqual([sign_msg.envelope, sign_msg.signature]);
      counts.signed++;
    }
  }
  expect(counts).toEqual({ addresses: 12, signed: 6 });
});

test("CosmJS decodes and verifies our transactions", async () => {
  const decoded = decodeTxRaw(tx.raw);
  const [signerInfo] = decoded.authInfo.signerInfos;
  expect(decoded.body.messages.map((message) => message.typeUrl)).toEqual(["/knirv.signing.v1.Action"]);
  expect(decoded.authInfo.fee?.amount).toEqual([{ denom: "unrn", amount: "1000" }]);
  expect(signerInfo).toMatchObject({ sequence: 3n, modeInfo: { single: { mode: 1 } } });
  expect(decodePubkey(signerInfo.publicKey).value).toBe(toBase64(alice.publicKey));

  const signDoc = makeSignDoc(tx.body, tx.authInfo, "chain-1", Number(accountNumberOf(alice.address)));
  const signature = Secp256k1Signature.fromFixedLength(decoded.signatures[0]);
  expect(await Secp256k1.verifySignature(signature, cosmosSha256(makeSignBytes(signDoc)), alice.publicKey)).toBe(true);
});

test("no byte of a transaction can change without it being refused", () => {
  expect(verifyTransaction(decodeTransaction(tx.raw), "chain-1").sender).toBe(alice.address);
  for (let index = 0; index < tx.raw.length; index++) {
    const altered = tx.raw.with(index, tx.raw[index] ^ 1);
    expect(thrown(() => verifyTransaction(decodeTransaction(altered), "chain-1")).code).toMatch(
      /malformed_transaction|bad_signature|wrong_signer/,
    );
  }
});

test("a second spelling of a signed transaction is refused", () => {
  expect(thrown(() => decodeTransaction(concat(tx.raw, Uint8Array.of(0x20, 1)))).message).toBe(
    "The transaction is malformed: it is not in the canonical encoding.",
  );
});

test("arbitrary bytes are malformed, and never a crash", () => {
  fc.assert(
    fc.property(
      fc.uint8Array({ maxLength: 200 }),
      (bytes) => thrown(() => decodeTransaction(bytes)).code === "malformed_transaction",
    ),
  );
});

test("the native and the portable curve agree", (context) => {
  const native = nativeCurve();
  needs(context, native !== undefined, "a prebuilt libsecp256k1");
  const [key, digest] = [sha256("key"), sha256("digest")];
  const { signature } = portableCurve.ecdsaSign(digest, key);
  expect(toHex(native.ecdsaSign(digest, key).signature)).toBe(toHex(signature));
  expect(toHex(native.publicKeyCreate(key))).toBe(toHex(portableCurve.publicKeyCreate(key)));

  const order = 0xfffffffffffffffffffffffffffffffebaaedce6af48a03bbfd25e8cd0364141n;
  const highS = concat(
    signature.subarray(0, 32),
    Buffer.from((order - BigInt(`0x${toHex(signature.subarray(32))}`)).toString(16), "hex"),
  );
  for (const curve of [native, portableCurve]) {
    expect([signature, highS].map((each) => curve.ecdsaVerify(each, digest, curve.publicKeyCreate(key)))).toEqual([
      true,
      false,
    ]);
  }
});

test("a message is valid from a minute before its issue until its expiry", () => {
  const signed = signMessage(alice, {
    domain: "d",
    purpose: "p",
    chainId: "c",
    nonce: "n",
    issuedAt: 1000n,
    expiresAt: 2000n,
    payload: Uint8Array.of(1),
  });
  expect([940_000, 2_000_000].map((now) => verifyMessage(signed, now).signer)).toEqual([alice.address, alice.address]);
  expect([939_000, 2_001_000].map((now) => thrown(() => verifyMessage(signed, now)).code)).toEqual([
    "message_not_yet_valid",
    "message_expired",
  ]);
  expect(thrown(() => verifyMessage({ ...signed, publicKey: bob.publicKey }, 1_000_000)).code).toBe("bad_signature");
});
