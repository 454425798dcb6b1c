import * as v from "valibot";
import { invalid } from "../../platform/errors.js";
import { KIB, MIB } from "../../platform/limits.js";
import { AmountSchema, CountSchema } from "../../protocol/amount.js";
import { Base64Schema } from "../../protocol/bytes.js";
import { TimeSchema } from "../../protocol/entry.js";
import { TxHashSchema } from "../../protocol/hash.js";
import { proveConsistency, proveInclusion } from "../../protocol/merkle.js";
import type { Reader } from "../store/database.js";
import { select, selectByKey, selectOne } from "../store/select.js";
import type { RowOf } from "../store/table.js";
import { blocks, entries, supply } from "../store/tables.js";
import { hashSpans, lastBlock } from "../store/tree.js";
import { LimitSchema, query } from "./query.js";

/** A page of blocks ends early, after the block that takes it past this size. */
const PAGE_BYTES = 4 * MIB;
/** The same for entries. Every reader of events holds such a page, so it is small. */
const ENTRY_PAGE_BYTES = 128 * KIB;

const blockFields = { height: CountSchema, time: TimeSchema, size: CountSchema, checkpoint: v.string() };

export const EntrySchema = v.object({
  index: CountSchema,
  hash: TxHashSchema,
  height: CountSchema,
  time: TimeSchema,
  raw: Base64Schema,
});
export const BlockSchema = v.object({ ...blockFields, entries: v.array(EntrySchema) });

export type LoggedEntry = v.InferOutput<typeof EntrySchema>;
export type Block = v.InferOutput<typeof BlockSchema>;

function toEntry({ idx, ...row }: RowOf<typeof entries>): LoggedEntry {
  return { index: idx, ...row };
}

export const headQuery = query({
  name: "head",
  summary: "The newest block and its checkpoint",
  params: v.object({}),
  result: v.object(blockFields),
  run: lastBlock,
});

export const supplyQuery = query({
  name: "supply",
  summary: "How much NRN was minted, is in escrow and was burned",
  params: v.object({}),
  result: v.object({ minted: AmountSchema, escrow: AmountSchema, burned: AmountSchema }),
  async run(sql) {
    const { minted = 0n, escrow = 0n, burned = 0n } = (await selectByKey(sql, supply, { id: 0 })) ?? {};
    return { minted, escrow, burned };
  },
});

export const blocksQuery = query({
  name: "blocks",
  summary: "Whole blocks from a height on, oldest first; a page may be shorter than asked for",
  params: v.object({ from: CountSchema, limit: LimitSchema }),
  result: v.array(BlockSchema),
  async run(sql, { from, limit }) {
    let start = (await selectByKey(sql, blocks, { height: from - 1 }))?.size ?? 0;
    let bytes = 0;
    const page: Block[] = [];
    for (const block of await select(sql, blocks, { where: [["height >= ?", from]], orderBy: "height", limit })) {
      const rows = await select(sql, entries, { where: [["idx >= ? AND idx < ?", start, block.size]], orderBy: "idx" });
      page.push({ ...block, entries: rows.map(toEntry) });
      start = block.size;
      bytes += rows.reduce((sum, row) => sum + row.raw.length, 0);
      if (bytes > PAGE_BYTES) break;
    }
    return page;
  },
});

export const entryQuery = query({
  name: "entry",
  summary: "One entry of the log, by its transaction's hash or its index",
  params: v.union([v.object({ hash: TxHashSchema }), v.object({ index: CountSchema })]),
  result: v.nullable(EntrySchema),
  async run(sql, params) {
    const row = await selectOne(sql, entries, {
      where: ["hash" in params ? ["hash = ?", params.hash] : ["idx = ?", params.index]],
    });
    return row ? toEntry(row) : null;
  },
});

export const entriesQuery = query({
  name: "entries",
  summary: "Entries of the log from an index on, oldest first; a page may be shorter than asked for",
  params: v.object({ from: CountSchema, limit: LimitSchema }),
  result: v.array(EntrySchema),
  async run(sql, { from, limit }) {
    const sizes = await sql.all("SELECT length(raw) AS size FROM entries WHERE idx >= ? ORDER BY idx LIMIT ?", [
      from,
      limit,
    ]);
    let bytes = 0;
    const count = sizes.findIndex(({ size }) => (bytes += Number(size)) > ENTRY_PAGE_BYTES) + 1 || sizes.length;
    if (count === 0) return [];
    return (await select(sql, entries, { where: [["idx >= ?", from]], orderBy: "idx", limit: count })).map(toEntry);
  },
});

async function requireSizes(sql: Reader, least: number, size: number): Promise<void> {
  if (least <= size && size <= (await lastBlock(sql)).size) return;
  throw invalid("bad_proof_range", "The log has no such range.", "Ask for a size that a checkpoint signs.");
}

export const inclusionQuery = query({
  name: "inclusion",
  summary: "The proof that an entry is in the log of a given size",
  params: v.object({ index: CountSchema, size: CountSchema }),
  result: v.array(Base64Schema),
  async run(sql, range) {
    await requireSizes(sql, range.index + 1, range.size);
    return hashSpans(sql, proveInclusion(range));
  },
});

export const consistencyQuery = query({
  name: "consistency",
  summary: "The proof that the log of one size extends the log of a smaller size",
  params: v.object({ oldSize: CountSchema, size: CountSchema }),
  result: v.array(Base64Schema),
  async run(sql, range) {
    await requireSizes(sql, range.oldSize, range.size);
    return hashSpans(sql, proveConsistency(range));
  },
});
