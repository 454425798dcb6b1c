import { collect, pages } from "../../ledger/queries/query.js";
import { type RecordFilter, recordQuery, recordsQuery } from "../../ledger/queries/records.js";
import { stepsQuery } from "../../ledger/queries/usage.js";
import type { Context } from "../../platform/context.js";
import { codeOf } from "../../platform/errors.js";
import { parsePastTime } from "../../platform/time.js";
import { externalIdOf } from "../../protocol/descriptor.js";
import { parseTxHash, type TxHash } from "../../protocol/hash.js";
import { type ContextRecord, isExternal, type ShownRecord, showRecord, unknownRecord } from "../../protocol/record.js";
import { isUri, recordIdOfUri } from "../../protocol/uri.js";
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

/** A record's id, as a hash or as a `knirv://….mcpcontext/` URI. */
function parseRecordId(text: string): TxHash {
  return isUri(text) ? recordIdOfUri(text) : parseTxHash(text);
}

/** A registered capability comes first. Otherwise a name may be one that `audit record` was given. */
async function recordedId(ctx: Context, reference: string): Promise<string> {
  if (isExternal(reference)) return reference;
  try {
    return (await findCapability(ctx, reference)).descriptor.id;
  } catch (error) {
    if (codeOf(error) !== "capability_not_found") throw error;
    const capability = externalIdOf(reference);
    if ((await (await ledgerOf(ctx)).read(recordsQuery, { capability, limit: 1 })).length === 0) throw error;
    return capability;
  }
}

export async function resolveFilter(ctx: Context, filter: AuditFilter): Promise<RecordFilter> {
  const seconds = (text: string | undefined): number | undefined =>
    text === undefined ? undefined : Math.max(0, Math.floor(parsePastTime(text, ctx.now()) / 1000));
  return {
    capability: filter.capability === undefined ? undefined : await recordedId(ctx, filter.capability),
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
  const start = page.before === undefined ? undefined : parseRecordId(page.before);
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
  const id = parseRecordId(recordId);
  const record = await (await ledgerOf(ctx)).read(recordQuery, { id });
  if (!record) throw unknownRecord(id);
  return showRecord(record);
}

/** A record, with the records of its steps if it is a procedure's run. */
export async function describeRecord(ctx: Context, recordId: string): Promise<ShownRecord & { steps?: ShownRecord[] }> {
  const record = await getRecord(ctx, recordId);
  if (record.interactionType !== "PROCEDURE_RUN") return record;
  return { ...record, steps: (await (await ledgerOf(ctx)).read(stepsQuery, { id: record.id })).map(showRecord) };
}
