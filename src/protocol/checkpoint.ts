// Checkpoints (c2sp.org/tlog-checkpoint) in signed notes (c2sp.org/signed-note), with Ed25519.
import { createPrivateKey, createPublicKey, type KeyObject, sign, verify } from "node:crypto";
import { invalid, type KnirvError, unverified } from "../platform/errors.js";
import { concat, equalBytes, fromBase64, toBase64, toHex, utf8 } from "./bytes.js";
import { sha256 } from "./hash.js";
import type { TreeHead } from "./merkle.js";

const ED25519 = Uint8Array.of(1);
/** RFC 8410: the DER that precedes a raw Ed25519 seed or public key. */
const PKCS8_PREFIX = Buffer.from("302e020100300506032b657004220420", "hex");
const SPKI_PREFIX = Buffer.from("302a300506032b6570032100", "hex");

/** A node's public key. Its name is the chain id, which is also each checkpoint's origin line. */
export interface VerifierKey {
  name: string;
  id: Uint8Array;
  key: KeyObject;
  /** `<name>+<key id>+<key>` */
  text: string;
}

export interface CheckpointSigner {
  verifierKey: string;
  sign(head: TreeHead): string;
}

function verifierKeyOf(name: string, publicKey: Uint8Array): VerifierKey {
  const typed = concat(ED25519, publicKey);
  const id = sha256(concat(utf8(`${name}\n`), typed)).subarray(0, 4);
  const key = createPublicKey({ key: Buffer.concat([SPKI_PREFIX, publicKey]), format: "der", type: "spki" });
  return { name, id, key, text: `${name}+${toHex(id)}+${toBase64(typed)}` };
}

export function parseVerifierKey(text: string): VerifierKey {
  const [, name = "", encoded = ""] = /^([^\s+]+)\+[0-9a-f]{8}\+(\S+)$/.exec(text.trim()) ?? [];
  const typed = fromBase64(encoded);
  const key = typed?.length === 33 ? verifierKeyOf(name, typed.subarray(1)) : undefined;
  if (key?.text === text.trim()) return key;
  const hint = "Copy all of it, from `knirv node info` on the node that you trust.";
  throw invalid("bad_verifier_key", `"${text}" is not a verifier key.`, hint);
}

export function createCheckpointSigner(name: string, seed: Uint8Array): CheckpointSigner {
  const privateKey = createPrivateKey({ key: Buffer.concat([PKCS8_PREFIX, seed]), format: "der", type: "pkcs8" });
  const spki = createPublicKey(privateKey).export({ format: "der", type: "spki" });
  const { id, text } = verifierKeyOf(name, spki.subarray(SPKI_PREFIX.length));
  return {
    verifierKey: text,
    sign({ size, root }) {
      const body = `${name}\n${size}\n${toBase64(root)}\n`;
      return `${body}\n— ${name} ${toBase64(concat(id, sign(null, utf8(body), privateKey)))}\n`;
    },
  };
}

function badCheckpoint(problem: string): KnirvError {
  const hint = "Check that the key is that of the node which signed it. If it is, do not trust this data.";
  return unverified("bad_checkpoint", `The checkpoint ${problem}.`, hint);
}

/** The tree head that `note` commits to. Signatures by other keys, such as witnesses', are passed over. */
export function verifyCheckpoint(note: string, verifier: VerifierKey): TreeHead {
  const match = /^(([^\n]+)\n([1-9]\d{0,14})\n([^\n]+)\n)\n((?:— \S+ \S+\n){1,16})$/.exec(note);
  const [, body = "", origin, size, encodedRoot = "", signatureLines = ""] = match ?? [];
  const root = fromBase64(encodedRoot);
  if (root?.length !== 32) throw badCheckpoint("is malformed");
  if (origin !== verifier.name) throw badCheckpoint(`is of chain ${origin}, but the key is for ${verifier.name}`);

  const signed = signatureLines.split("\n").some((line) => {
    const [, name, encoded = ""] = line.split(" ");
    const signature = fromBase64(encoded);
    if (name !== verifier.name || signature?.length !== 68) return false;
    return (
      equalBytes(signature.subarray(0, 4), verifier.id) && verify(null, utf8(body), verifier.key, signature.subarray(4))
    );
  });
  if (!signed) throw badCheckpoint("has no valid signature by this key");
  return { size: Number(size), root };
}
