import { expect, test } from "vitest";
import { toHex, utf8 } from "../../src/protocol/bytes.js";
import { argon2id, portableArgon2id } from "../../src/wallet/argon2.js";
import { mnemonicFromEntropy, parseMnemonic, seedOf } from "../../src/wallet/mnemonic.js";
import { openVault, sealVault } from "../../src/wallet/vault.js";
import { readVectors } from "../support/needs.js";
import { thrown } from "../support/thrown.js";

const hex = (text: string) => Buffer.from(text, "hex");

test("vaults equal the original's, byte for byte, and open", async (context) => {
  const { seal } = readVectors(context, "knirv/vault-vectors.json");
  expect(seal).toHaveLength(4);
  for (const { payload, password, salt, nonce, created_at: createdAt, serialized } of seal) {
    expect(await sealVault(payload, { password, salt: hex(salt), nonce: hex(nonce), createdAt })).toBe(serialized);
    expect(await openVault(serialized, password, "it")).toBe(payload);
  }
});

test("a password opens its vault however its accents were typed, and no other does", async () => {
  const vault = await sealVault("secret", {
    password: "café".normalize("NFD"),
    salt: new Uint8Array(16),
    nonce: new Uint8Array(12),
    createdAt: "",
  });
  expect(await openVault(vault, "café".normalize("NFC"), "it")).toBe("secret");
  await expect(openVault(vault, "cafe", "wallet a")).rejects.toMatchObject({
    kind: "denied",
    message: "The password does not open wallet a.",
  });
  await expect(openVault(vault.slice(0, 80), "café", "it")).rejects.toMatchObject({ code: "bad_vault" });
});

test("the portable Argon2id agrees with the one in use, and a hostile cost is refused", async () => {
  const [salt, cost] = [new Uint8Array(16), { memoryKib: 64, passes: 2, parallelism: 4 }];
  expect(toHex(await portableArgon2id(utf8(""), salt, cost))).toBe(toHex(await argon2id(utf8(""), salt, cost)));
  await expect(argon2id(utf8("x"), salt, { ...cost, memoryKib: 2 ** 31 })).rejects.toMatchObject({ code: "bad_kdf" });
});

test("phrases and seeds equal the BIP-39 vectors", (context) => {
  const { english } = readVectors(context, "bip39/english.json");
  expect(english).toHaveLength(24);
  for (const [entropy, phrase, seed] of english) {
    expect([mnemonicFromEntropy(hex(entropy)), parseMnemonic(phrase), toHex(seedOf(phrase, "TREZOR"))]).toEqual([
      phrase,
      phrase,
      seed,
    ]);
  }
});

test("an error about a phrase never quotes it", () => {
  expect(thrown(() => parseMnemonic(`${"abandon ".repeat(11)}abuot`)).message).toBe(
    "Word 12 of the recovery phrase is not a BIP-39 word.",
  );
  expect(thrown(() => parseMnemonic("abandon ".repeat(12))).message).toBe(
    "The recovery phrase fails its checksum: a word is wrong or out of order.",
  );
});
