import { type KnirvError, unverified } from "../../platform/errors.js";
import { nodesOf, rootOf, type Span, type TreeNode } from "../../protocol/merkle.js";
import type { Reader } from "./database.js";
import { selectByKey, selectOne } from "./select.js";
import type { RowOf } from "./table.js";
import { blocks, nodes } from "./tables.js";

export function missingRow(what: string): KnirvError {
  const hint = "Run `knirv node verify` to see what else differs, and restore the ledger from a backup.";
  return unverified("ledger_damaged", `The ledger is damaged: ${what} is missing.`, hint);
}

export async function lastBlock(sql: Reader): Promise<RowOf<typeof blocks>> {
  const block = await selectOne(sql, blocks, { orderBy: "height DESC" });
  if (!block) throw missingRow("every block");
  return block;
}

export async function readNodes(sql: Reader, span: Span): Promise<TreeNode[]> {
  const found: TreeNode[] = [];
  for (const id of nodesOf(span)) {
    const node = await selectByKey(sql, nodes, id);
    if (!node) throw missingRow(`tree node ${id.position} of level ${id.level}`);
    found.push(node);
  }
  return found;
}

/** The hash of each span, as a proof lists them. */
export async function hashSpans(sql: Reader, spans: readonly Span[]): Promise<Uint8Array[]> {
  const hashes: Uint8Array[] = [];
  for (const span of spans) hashes.push(rootOf((await readNodes(sql, span)).map((node) => node.hash)));
  return hashes;
}
