import { createCipheriv } from "node:crypto";
import { argon2id } from "@noble/hashes/argon2.js";
import { encryptKeystoreJsonSync, Wallet } from "ethers";
import { expect, test } from "vitest";
import { toBase64, toHex } from "../../src/protocol/bytes.js";
import { sha256 } from "../../src/protocol/hash.js";
import { detectKey } from "../../src/wallet/formats/detect.js";
import { readVectors } from "../support/needs.js";
import { thrown } from "../support/thrown.js";

const PHRASE = "legal winner thank year wave sausage worth useful legal winner thank yellow";
const WORDS = PHRASE.split(" ");
const KEY = toHex(sha256("key"));

async function open(text, password = "") {
  const key = detectKey(typeof text === "string" ? text : JSON.stringify(text), "f");
  return { format: key.format, ...("secret" in key ? key.secret : await key.open(password)) };
}

test.for([
  ["with capitals", PHRASE.toUpperCase()],
  ["one word a line", `${WORDS.join("\n")}\n`],
  ["numbered", WORDS.map((word, index) => `${index + 1}. ${word}`).join("\n")],
  ["numbered without spaces", WORDS.map((word, index) => `${String(index + 1).padStart(2, "0")})${word}`).join(" ")],
  [
    "in two columns",
    WORDS.slice(0, 6)
      .map((word, index) => `${index + 1} ${word}\t${index + 7} ${WORDS[index + 6]}`)
      .join("\n"),
  ],
  ["with commas", WORDS.join(",")],
  ["in quotes, with no-break spaces", `"${WORDS.join("\u00A0")}"`],
  ["as JSON", `// backup\n{"mnemonic": "${PHRASE}",}`],
])("a phrase may be written %s", async ([, text]) => {
  expect(await open(text)).toEqual({ format: "mnemonic", mnemonic: PHRASE });
});

test("a hex key may have 0x, capitals and a line break", async () => {
  for (const text of [KEY, `0x${KEY.toUpperCase()}\n`, `${KEY.slice(0, 32)}\n${KEY.slice(32)}`]) {
    expect(await open(text)).toEqual({ format: "hex", privateKey: KEY });
  }
});

test.for([
  [PHRASE.replace("wave", "waive"), "f: Word 5 of the recovery phrase is not a BIP-39 word."],
  [PHRASE.replace("yellow", "year"), "f: The recovery phrase fails its checksum: a word is wrong or out of order."],
  [WORDS.slice(1).join(" "), "f: A recovery phrase has 12, 15, 18, 21 or 24 words, not 11."],
  [KEY.slice(1), "f: A private key is 64 hex digits, and this has 63."],
  ["0".repeat(64), "f: This is not a secp256k1 private key."],
  [`{\n"mnemonic": ${PHRASE}}`, "f, line 2: this is cut short or is not JSON."],
  ['{"name": "x"}', "f holds no key that knirv can read."],
  [" \n", "f holds no key that knirv can read."],
])("a bad key is refused without being quoted: %#", ([text, message]) => {
  expect(thrown(() => detectKey(text, "f")).message).toBe(message);
});

test("the original's vaults open, in both forms", async (context) => {
  const { seal, legacy, accounts } = readVectors(context, "knirv/vault-vectors.json");
  const { mnemonic } = accounts[0];
  expect(await open(seal[0].serialized.replace(/.{64}/g, "$&\n"), seal[0].password)).toEqual({
    format: "vault",
    mnemonic,
  });
  expect(await open(legacy[0].serialized, legacy[0].password)).toEqual({ format: "legacy-vault", mnemonic });
  await expect(open(legacy[0].serialized, "wrong")).rejects.toMatchObject({ code: "wrong_password" });
});

test("Ethereum's keystore vectors open", async (context) => {
  for (const { json, password, priv } of Object.values(
    readVectors(context, "keystore/ethereum-tests-basic_tests.json"),
  )) {
    expect(await open(json, password)).toEqual({ format: "keystore", privateKey: priv });
  }
});

test("a keystore by ethers opens, with accents composed or not, and a costly one is refused", async () => {
  const text = encryptKeystoreJsonSync(new Wallet(KEY), "café", { scrypt: { N: 1024 } });
  expect(await open(text, "cafe\u0301")).toEqual({ format: "keystore", privateKey: KEY });
  await expect(open(text, "cafe")).rejects.toMatchObject({ code: "wrong_password" });
  for (const cost of [{ n: 2 ** 30 }, { p: 1e6 }, { r: 1e6 }, { n: 1000 }]) {
    const json = JSON.parse(text);
    Object.assign(json.Crypto.kdfparams, cost);
    await expect(open(json, "café")).rejects.toMatchObject({ code: "bad_kdf" });
  }
});

test("a Go CLI keystore opens, with an empty password too, and a costly one is refused", async () => {
  const [salt, nonce] = [sha256("salt"), sha256("nonce").subarray(0, 12)];
  const key = argon2id("", salt, { m: 64, t: 3, p: 4, dkLen: 32 });
  const cipher = createCipheriv("aes-256-gcm", key, nonce);
  const sealed = Buffer.concat([cipher.update(KEY, "hex"), cipher.final(), cipher.getAuthTag()]);
  const crypto = {
    cipher: "aes-256-gcm",
    kdf: "argon2id",
    kdfparams: { salt: toBase64(salt), memory: 64, iterations: 3, parallelism: 4 },
    cipherparams: { nonce: toBase64(nonce) },
    ciphertext: toBase64(sealed),
    mac: toHex(sha256(Buffer.concat([key.subarray(16), sealed]))),
  };
  expect(await open({ version: 1, crypto })).toEqual({ format: "go-keystore", privateKey: KEY });
  await expect(open({ version: 1, crypto }, "x")).rejects.toMatchObject({ code: "wrong_password" });
  crypto.kdfparams.memory = 2 ** 31;
  await expect(open({ version: 1, crypto })).rejects.toMatchObject({ code: "bad_kdf" });
});
