// RFC 6962 Merkle trees. Section numbers are those of its successor, RFC 9162, which spells out the checks.
import { concat, equalBytes } from "./bytes.js";
import { sha256 } from "./hash.js";

/** A complete subtree: 2^level leaves, starting at leaf `position` × 2^level. Its hash never changes. */
export interface NodeId {
  level: number;
  position: number;
}

export interface TreeNode extends NodeId {
  hash: Uint8Array;
}

/** The leaves from `start` up to, but not including, `end`. */
export interface Span {
  start: number;
  end: number;
}

export interface TreeHead {
  size: number;
  root: Uint8Array;
}

const [LEAF, PARENT] = [Buffer.of(0), Buffer.of(1)];

/** The leaf may be given in parts. */
export function hashLeaf(...leaf: Uint8Array[]): Uint8Array {
  return sha256(concat(LEAF, ...leaf));
}

function hashChildren(left: Uint8Array, right: Uint8Array): Uint8Array {
  return sha256(concat(PARENT, left, right));
}

/** Where a span of two leaves or more divides: after the largest power of two below its length (2.1.1). */
function splitOf({ start, end }: Span): number {
  let width = 1;
  while (width * 2 < end - start) width *= 2;
  return start + width;
}

/** The complete subtrees that make up a span of a proof or a whole tree, left to right. */
export function nodesOf({ start, end }: Span): NodeId[] {
  const nodes: NodeId[] = [];
  for (let at = start; at < end;) {
    let level = 0;
    while (2 ** (level + 1) <= end - at) level++;
    nodes.push({ level, position: at / 2 ** level });
    at += 2 ** level;
  }
  return nodes;
}

/** The hash of a span, from the hashes of `nodesOf` that span. */
export function rootOf(hashes: readonly Uint8Array[]): Uint8Array {
  return hashes.length === 0 ? sha256("") : hashes.reduceRight((right, left) => hashChildren(left, right));
}

/** Adds a leaf to `edge`, which holds `nodesOf` the whole tree, and returns the nodes that it completes. */
export function appendLeaf(edge: TreeNode[], leafHash: Uint8Array): TreeNode[] {
  const last = edge.at(-1);
  let node: TreeNode = { level: 0, position: last ? (last.position + 1) * 2 ** last.level : 0, hash: leafHash };
  const completed = [node];
  for (let left = last; left?.level === node.level; left = edge.at(-1)) {
    edge.pop();
    node = { level: node.level + 1, position: left.position / 2, hash: hashChildren(left.hash, node.hash) };
    completed.push(node);
  }
  edge.push(node);
  return completed;
}

/** Walks from the root towards leaf `target` until `arrived`. Returns the siblings passed, deepest first. */
function descend(size: number, target: number, arrived: (span: Span) => boolean): { at: Span; siblings: Span[] } {
  const siblings: Span[] = [];
  let at: Span = { start: 0, end: size };
  while (!arrived(at)) {
    const middle = splitOf(at);
    const [left, right] = [
      { start: at.start, end: middle },
      { start: middle, end: at.end },
    ];
    siblings.unshift(target < middle ? right : left);
    at = target < middle ? left : right;
  }
  return { at, siblings };
}

/** The spans whose hashes, in this order, prove that leaf `index` is in the tree (2.1.3.1). */
export function proveInclusion({ index, size }: { index: number; size: number }): Span[] {
  return descend(size, index, ({ start, end }) => end - start <= 1).siblings;
}

export function checkInclusion(
  leaf: { index: number; hash: Uint8Array },
  proof: readonly Uint8Array[],
  head: TreeHead,
): boolean {
  if (!(leaf.index >= 0 && leaf.index < head.size)) return false;
  const spans = proveInclusion({ index: leaf.index, size: head.size });
  if (spans.length !== proof.length || proof.some((hash) => hash.length !== 32)) return false;
  const root = proof.reduce(
    (hash, sibling, step) =>
      (spans[step]?.start ?? 0) > leaf.index ? hashChildren(hash, sibling) : hashChildren(sibling, hash),
    leaf.hash,
  );
  return equalBytes(root, head.root);
}

/** The spans whose hashes, in this order, prove that the tree of `oldSize` is a prefix of that of `size` (2.1.4.1). */
export function proveConsistency({ oldSize, size }: { oldSize: number; size: number }): Span[] {
  if (oldSize < 1 || oldSize >= size) return [];
  const { at, siblings } = descend(size, oldSize - 1, ({ end }) => end === oldSize);
  // A subtree that starts at leaf 0 is the old root, which the verifier already has.
  return at.start === 0 ? siblings : [at, ...siblings];
}

export function checkConsistency(heads: { older: TreeHead; newer: TreeHead }, proof: readonly Uint8Array[]): boolean {
  const { older, newer } = heads;
  if (older.size < 1 || older.size > newer.size) return false;
  const spans = proveConsistency({ oldSize: older.size, size: newer.size });
  if (spans.length !== proof.length || proof.some((hash) => hash.length !== 32)) return false;
  let [oldRoot, newRoot] = [older.root, older.root];
  proof.forEach((hash, step) => {
    const end = spans[step]?.end ?? 0;
    if (end === older.size) [oldRoot, newRoot] = [hash, hash];
    else if (end > older.size) newRoot = hashChildren(newRoot, hash);
    else [oldRoot, newRoot] = [hashChildren(hash, oldRoot), hashChildren(hash, newRoot)];
  });
  return equalBytes(oldRoot, older.root) && equalBytes(newRoot, newer.root);
}
