import { formatTime } from "../../../platform/time.js";
import { INTERACTIONS, type ShownRecord, STATUSES } from "../../../protocol/record.js";
import type { Argument, Option } from "../../command.js";
import type { Cell } from "../../output/view.js";

export const RECORD_ID = {
  help: "The record's id, as invoke or audit list shows it, or its URI",
  complete: "record",
} as const satisfies Argument;

export const FILTER_OPTIONS = {
  capability: { help: "Only those of this capability", value: "id", complete: "capability" },
  initiator: { help: "Only those started by this address or wallet", value: "who", complete: "wallet" },
  type: { help: "Only this interaction", value: "type", choices: INTERACTIONS },
  status: { help: "Only this status", value: "status", choices: STATUSES },
  since: { help: "From this date or time (UTC), or this long ago, like 2h", value: "when" },
  until: { help: "Before this date or time", value: "when" },
} as const satisfies Record<string, Option>;

function timeOf(seconds: number | undefined): string | undefined {
  return seconds ? formatTime(seconds * 1000) : undefined;
}

export function recordFields(record: ShownRecord): [string, Cell][] {
  const refunded = record.status === "failed" && record.gasFeeNRN !== "0";
  return [
    ["Record", record.id],
    ["Capability", [record.capabilityID, record.capabilityVersion].filter(Boolean).join("@")],
    ["Type", record.interactionType],
    ["Skill for", record.skillDomain],
    ["Status", record.status],
    ["Error", record.error],
    ["Initiator", record.initiator],
    ["Paid by", record.issuer],
    ["Executor", record.executor],
    ["Completed by", record.completedBy],
    ["Price", `${record.gasFeeNRN} NRN${refunded ? ", refunded" : ""}`],
    ["Started", timeOf(record.timestampInitiated)],
    record.timestampCompleted ? ["Finished", timeOf(record.timestampCompleted)] : ["Deadline", timeOf(record.deadline)],
    ["Input", record.inputHash],
    ["Output", record.outputHash],
    ["Details", record.details && JSON.stringify(record.details)],
  ];
}
