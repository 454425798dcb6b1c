import type { Ledger } from "../../ledger/ledger.js";
import { type RecordFilter, recordsQuery } from "../../ledger/queries/records.js";
import type { TxHash } from "../../protocol/hash.js";
import { type ShownRecord, showRecord } from "../../protocol/record.js";

/** The records held on each side of the selection. However long the trail, no more are in memory. */
export const REACH = 200;

/** A stretch of the audit trail, newest first. */
export interface RecordWindow {
  rows: readonly ShownRecord[];
  selected: number;
  moreAbove: boolean;
  moreBelow: boolean;
}

export type Place = "newest" | "oldest" | TxHash;

export const NO_RECORDS: RecordWindow = { rows: [], selected: 0, moreAbove: false, moreBelow: false };

/** The records around a place, by at most two indexed reads. */
export async function readWindow(ledger: Ledger, filter: RecordFilter, place: Place): Promise<RecordWindow> {
  const read = async (oldestFirst: boolean, before: TxHash | undefined): Promise<ShownRecord[]> =>
    (await ledger.read(recordsQuery, { ...filter, oldestFirst, before, limit: REACH })).map(showRecord);
  const newer = place === "newest" ? [] : await read(true, place === "oldest" ? undefined : place);
  const rest = place === "oldest" ? [] : await read(false, newer[0]?.id);
  const rows = [...newer.toReversed(), ...rest];
  return {
    rows,
    selected: Math.max(0, Math.min(newer.length, rows.length - 1)),
    moreAbove: newer.length === REACH,
    moreBelow: rest.length === REACH,
  };
}

/** At the very top the window follows new records. Anywhere else it stays with the selected one. */
export function placeOf({ rows, selected, moreAbove }: RecordWindow): Place {
  return selected === 0 && !moreAbove ? "newest" : (rows[selected]?.id ?? "newest");
}

export function nearsEdge({ rows, selected, moreAbove, moreBelow }: RecordWindow): boolean {
  return (moreAbove && selected < REACH / 2) || (moreBelow && rows.length - selected < REACH / 2);
}
