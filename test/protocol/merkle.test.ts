import { expect, test } from "vitest";
import { toBase64, utf8 } from "../../src/protocol/bytes.js";
import { createCheckpointSigner, parseVerifierKey, verifyCheckpoint } from "../../src/protocol/checkpoint.js";
import { sha256 } from "../../src/protocol/hash.js";
import * as merkle from "../../src/protocol/merkle.js";
import { readVectors } from "../support/needs.js";
import { thrown } from "../support/thrown.js";

function treeOf(leaves: Uint8Array[]) {
  const edge = [];
  const nodes = leaves.flatMap((leaf) => merkle.appendLeaf(edge, merkle.hashLeaf(leaf)));
  const byId = new Map(nodes.map((node) => [`${node.level}/${node.position}`, node.hash]));
  const hashOf = (span) => merkle.rootOf(merkle.nodesOf(span).map((id) => byId.get(`${id.level}/${id.position}`)));
  return { hashOf, head: (size) => ({ size, root: hashOf({ start: 0, end: size }) }) };
}

const withOneFlipped = (proof) =>
  proof.map((hash, step) => proof.with(step, Uint8Array.from(hash).with(0, hash[0] ^ 1)));

test("roots and proofs equal the RFC 6962 vectors", (context) => {
  const hex = ["", "00", "10", "2021", "3031", "40414243", "5051525354555657", "606162636465666768696a6b6c6d6e6f"];
  const { hashOf, head } = treeOf(hex.map((leaf) => Buffer.from(leaf, "hex")));
  for (const number of [0, 1, 2, 3, 4]) {
    const inclusion = readVectors(context, `merkle/inclusion/${number}.json`);
    const proof = merkle.proveInclusion({ index: inclusion.leafIdx, size: inclusion.treeSize }).map(hashOf);
    expect(proof.map(toBase64)).toEqual(inclusion.proof ?? []);
    expect(toBase64(head(inclusion.treeSize).root)).toBe(inclusion.root);

    const { size1, size2, root1, root2, proof: expected } = readVectors(context, `merkle/consistency/${number}.json`);
    expect(merkle.proveConsistency({ oldSize: size1, size: size2 }).map(hashOf).map(toBase64)).toEqual(expected ?? []);
    expect([size1, size2].map((size) => toBase64(head(size).root))).toEqual([root1, root2]);
  }
});

test("every leaf and every prefix is proved at every size, and no altered proof passes", () => {
  const leaves = Array.from({ length: 21 }, (_, index) => utf8(`leaf ${index}`));
  const { hashOf, head } = treeOf(leaves);
  for (let size = 1; size <= leaves.length; size++) {
    for (let index = 0; index < size; index++) {
      const leaf = { index, hash: merkle.hashLeaf(leaves[index]) };
      const path = merkle.proveInclusion({ index, size }).map(hashOf);
      expect(merkle.checkInclusion(leaf, path, head(size))).toBe(true);
      expect(merkle.checkInclusion({ ...leaf, index: index + 1 }, path, head(size))).toBe(false);
      expect(withOneFlipped(path).some((bad) => merkle.checkInclusion(leaf, bad, head(size)))).toBe(false);

      const heads = { older: head(index + 1), newer: head(size) };
      const proof = merkle.proveConsistency({ oldSize: index + 1, size }).map(hashOf);
      expect(merkle.checkConsistency(heads, proof)).toBe(true);
      expect(merkle.checkConsistency({ ...heads, older: { size: index + 1, root: sha256("fork") } }, proof)).toBe(
        false,
      );
      expect(withOneFlipped(proof).some((bad) => merkle.checkConsistency(heads, bad))).toBe(false);
    }
  }
});

test("a verifier key from another implementation of signed notes parses", () => {
  // The key of Go's checksum database, whose id is only right if we hash as the specification does.
  expect(parseVerifierKey("sum.golang.org+033de0ae+Ac4zctda0e5eza+HJyk9SxEdh+s3Ux18htTTAD8OuAn8").name).toBe(
    "sum.golang.org",
  );
  expect(
    thrown(() => parseVerifierKey("sum.golang.org+033de0af+Ac4zctda0e5eza+HJyk9SxEdh+s3Ux18htTTAD8OuAn8")).code,
  ).toBe("bad_verifier_key");
});

test("a checkpoint verifies only under its own key, beside any witness's signature", () => {
  const [ours, theirs] = ["ours", "theirs"].map((seed) => createCheckpointSigner("chain", sha256(seed)));
  const head = { size: 7, root: sha256("root") };
  const key = parseVerifierKey(ours.verifierKey);
  expect(verifyCheckpoint(`${ours.sign(head)}— witness AAAA\n`, key)).toEqual(head);
  expect(thrown(() => verifyCheckpoint(theirs.sign(head), key)).message).toBe(
    "The checkpoint has no valid signature by this key.",
  );
  expect(thrown(() => verifyCheckpoint(ours.sign(head).replace("\n7\n", "\n8\n"), key)).code).toBe("bad_checkpoint");
});
