import * as v from "valibot";
import type { RecordFilter } from "../../ledger/queries/records.js";
import { isObject } from "../../platform/json.js";
import type { TxHash } from "../../protocol/hash.js";
import { type ContextRecord, RecordSchema } from "../../protocol/record.js";
import { getJson, listSchema, type OriginalNode, readable, secondsOf, withQuery } from "./routes.js";

function toRecord(item: unknown): ContextRecord | undefined {
  if (!isObject(item) || typeof item.id !== "string") return undefined;
  const parsed = v.safeParse(RecordSchema, {
    ...item,
    id: `0x${item.id.toLowerCase().replace(/^0x/, "")}`,
    gasFeeNRN: item.gasFeeNRN ?? 0,
    timestamp: secondsOf(item.timestamp),
    timestampInitiated: secondsOf(item.timestampInitiated),
    timestampCompleted: secondsOf(item.timestampCompleted),
  });
  return parsed.success ? parsed.output : undefined;
}

export async function oneRecord(node: OriginalNode, id: TxHash): Promise<ContextRecord | null> {
  const record = toRecord(await getJson(node, `/mcp/context/${id}`, v.unknown()));
  return record?.id === id ? record : null;
}

/** Newest first, or `undefined` from a version that lists none. It filters by less than we do, so all is filtered here. */
export async function matchingRecords(node: OriginalNode, filter: RecordFilter): Promise<ContextRecord[] | undefined> {
  const { capability, type, initiator, status, since = 0, until = Infinity } = filter;
  const path = withQuery("/mcp/contexts", { capabilityId: capability, interactionType: type, initiator });
  const items = await getJson(node, path, listSchema("contexts"));
  const matches = (record: ContextRecord): boolean =>
    record.capabilityID === (capability ?? record.capabilityID) &&
    record.interactionType === (type ?? record.interactionType) &&
    record.initiator === (initiator ?? record.initiator) &&
    record.status === (status ?? record.status) &&
    record.timestamp >= since &&
    record.timestamp < until;
  const records = items && readable(node.ctx, items, toRecord).filter(matches);
  return records?.toReversed().toSorted((first, second) => second.timestamp - first.timestamp);
}
