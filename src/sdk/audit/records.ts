import { collect, pages } from "../../ledger/queries/query.js";
import { type RecordFilter, recordQuery, recordsQuery } from "../../ledger/queries/records.js";
import type { Context } from "../../platform/context.js";
import { parsePastTime } from "../../platform/time.js";
import { parseTxHash } from "../../protocol/hash.js";
import { type ContextRecord, type ShownRecord, showRecord, unknownRecord } from "../../protocol/record.js";
import { findCapability } from "../capabilities/find.js";
import { ledgerOf } from "../ledger.js";
import { resolveAddress } from "../wallet/choose.js";

export interface AuditFilter extends Pick<RecordFilter, "type" | "status"> {
  /** An id, a name or a URI. */
  capability?: string | undefined;
  /** An address or a wallet's name. */
  initiator?: string | undefined;
  /** An ISO 8601 date or time, or a length of time ago, such as `2h`. */
  since?: string | undefined;
  until?: string | undefined;
}

export interface AuditPage extends AuditFilter {
  /** The record at which the page before ended. */
  before?: string | undefined;
  limit?: number | undefined;
}

export async function resolveFilter(ctx: Context, filter: AuditFilter): Promise<RecordFilter> {
  const seconds = (text: string | undefined): number | undefined =>
    text === undefined ? undefined : Math.max(0, Math.floor(parsePastTime(text, ctx.now()) / 1000));
  return {
    capability:
      filter.capability === undefined ? undefined : (await findCapability(ctx, filter.capability)).descriptor.id,
    initiator: filter.initiator === undefined ? undefined : resolveAddress(ctx, filter.initiator),
    type: filter.type,
    status: filter.status,
    since: seconds(filter.since),
    until: seconds(filter.until),
  };
}

/** Matching records, newest first, a page in memory at a time. All of them unless there is a limit. */
export async function* streamRecords(ctx: Context, page: AuditPage): AsyncGenerator<ShownRecord> {
  const filter = await resolveFilter(ctx, page);
  const start = page.before === undefined ? undefined : parseTxHash(page.before);
  const ledger = await ledgerOf(ctx);
  const records = pages<ContextRecord>(page.limit ?? Infinity, (limit, last) =>
    ledger.read(recordsQuery, { ...filter, limit, before: last?.id ?? start }),
  );
  for await (const record of records) yield showRecord(record);
}

export const DEFAULT_RECORDS = 50;

export function listRecords(ctx: Context, page: AuditPage = {}): Promise<ShownRecord[]> {
  return collect(streamRecords(ctx, { ...page, limit: page.limit ?? DEFAULT_RECORDS }));
}

export async function getRecord(ctx: Context, recordId: string): Promise<ShownRecord> {
  const id = parseTxHash(recordId);
  const record = await (await ledgerOf(ctx)).read(recordQuery, { id });
  if (!record) throw unknownRecord(id);
  return showRecord(record);
}
