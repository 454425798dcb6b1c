import { stringify } from "csv-stringify/sync";
import type { Context } from "../../platform/context.js";
import { formatTime } from "../../platform/time.js";
import type { ShownRecord } from "../../protocol/record.js";
import { type AuditPage, streamRecords } from "./records.js";

export const EXPORT_FORMATS = ["jsonl", "csv"] as const;
export type ExportFormat = (typeof EXPORT_FORMATS)[number];

const BATCH = 500;

/** A spreadsheet runs a cell that starts like a formula, and reads `1.10`, `1-2` or `TRUE` as something else. */
const NOT_KEPT_AS_TEXT =
  /^(\s*[=+\-@'\uFF1D\uFF0B\uFF0D\uFF20]|[\t\r\n]|\s*([.,($€£]?\d|(true|false)\s*$|(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*[-/ ]?\d))/i;

/** Text that a stranger chose. A leading apostrophe is how spreadsheets mark text. */
function asText(text: string | undefined): string | undefined {
  return text !== undefined && NOT_KEPT_AS_TEXT.test(text) ? `'${text}` : text;
}

function timeOf(seconds: number | undefined): string | undefined {
  return seconds ? formatTime(seconds * 1000) : undefined;
}

const COLUMNS: Record<string, (record: ShownRecord) => string | undefined> = {
  id: (record) => record.id,
  timestamp: (record) => timeOf(record.timestamp),
  capabilityID: (record) => asText(record.capabilityID),
  capabilityVersion: (record) => asText(record.capabilityVersion),
  interactionType: (record) => record.interactionType,
  skillDomain: (record) => asText(record.skillDomain),
  status: (record) => record.status,
  gasFeeNRN: (record) => record.gasFeeNRN,
  initiator: (record) => record.initiator,
  issuer: (record) => record.issuer,
  executor: (record) => record.executor,
  completedBy: (record) => record.completedBy,
  timestampCompleted: (record) => timeOf(record.timestampCompleted),
  inputHash: (record) => record.inputHash,
  outputHash: (record) => record.outputHash,
  error: (record) => asText(record.error),
  details: (record) => record.details && JSON.stringify(record.details),
};

/** Every cell is quoted, so that a spreadsheet that splits at `;` cannot start a cell inside one. */
function csvOf(rows: (string | undefined)[][]): string {
  return stringify(rows, { record_delimiter: "\r\n", quoted: true });
}

function format(records: readonly ShownRecord[], as: ExportFormat): string {
  if (as === "jsonl") return records.map((record) => `${JSON.stringify(record)}\n`).join("");
  return csvOf(records.map((record) => Object.values(COLUMNS).map((cell) => cell(record))));
}

/** The matching records, newest first, in pieces of whole lines. `records` counts those in the piece. */
export async function* exportRecords(
  ctx: Context,
  request: AuditPage & { format: ExportFormat },
): AsyncGenerator<{ text: string; records: number }> {
  let header = request.format === "csv" ? `${Object.keys(COLUMNS).join(",")}\r\n` : "";
  let batch: ShownRecord[] = [];
  for await (const record of streamRecords(ctx, request)) {
    if (batch.push(record) < BATCH) continue;
    yield { text: header + format(batch, request.format), records: BATCH };
    ctx.signal.throwIfAborted();
    [header, batch] = ["", []];
  }
  yield { text: header + format(batch, request.format), records: batch.length };
}
