import { pbkdf2Sync } from "node:crypto";
import { HDKey } from "@scure/bip32";
import { entropyToMnemonic, validateMnemonic } from "@scure/bip39";
import { wordlist } from "@scure/bip39/wordlists/english.js";
import { invalid } from "../platform/errors.js";

export function mnemonicFromEntropy(entropy: Uint8Array): string {
  return entropyToMnemonic(entropy, wordlist);
}

/** The words of a phrase as people write it down. Where all are numbered, as in two columns, the numbers give the order. */
function wordsOf(text: string): string[] {
  const found = [
    ...text
      .normalize("NFKC")
      .toLowerCase()
      .matchAll(/(?:(\d{1,2})[^\p{L}\d]{0,8})?(\p{L}+)/gu),
  ];
  const ordered = found.toSorted((first, second) => Number(first[1]) - Number(second[1]));
  const isNumbered = ordered.every(([, number], index) => Number(number) === index + 1);
  return (isNumbered ? ordered : found).map(([, , word = ""]) => word);
}

/** A checked phrase in its one spelling. Errors give a word's place and never the word, which is secret. */
export function parseMnemonic(text: string): string {
  const words = wordsOf(text);
  const hint = "Compare it with your written copy, word by word.";
  if (![12, 15, 18, 21, 24].includes(words.length)) {
    throw invalid("bad_mnemonic", `A recovery phrase has 12, 15, 18, 21 or 24 words, not ${words.length}.`, hint);
  }
  const unknown = words.findIndex((word) => !wordlist.includes(word));
  if (unknown >= 0)
    throw invalid("bad_mnemonic", `Word ${unknown + 1} of the recovery phrase is not a BIP-39 word.`, hint);
  if (validateMnemonic(words.join(" "), wordlist)) return words.join(" ");
  throw invalid("bad_mnemonic", "The recovery phrase fails its checksum: a word is wrong or out of order.", hint);
}

/** BIP-39's seed. Node's PBKDF2 does in 2 ms what takes a cold JavaScript one tens. */
export function seedOf(mnemonic: string, passphrase = ""): Uint8Array {
  return pbkdf2Sync(mnemonic.normalize("NFKD"), `mnemonic${passphrase}`.normalize("NFKD"), 2048, 64, "sha512");
}

function derivationPath(account: number): string {
  return `m/44'/118'/0'/0/${account}`;
}

export function deriveKey(mnemonic: string, account: number): Uint8Array {
  const { privateKey } = HDKey.fromMasterSeed(seedOf(mnemonic)).derive(derivationPath(account));
  if (!privateKey) throw new Error("A key derived from a seed has no private part");
  return privateKey;
}
