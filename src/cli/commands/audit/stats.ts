import { parseDuration } from "../../../platform/time.js";
import { auditStats, type Usage } from "../../../sdk/audit/stats.js";
import { command } from "../../command.js";
import { addressNamer } from "../../output/names.js";
import type { Cell, View } from "../../output/view.js";
import { FILTER_OPTIONS } from "./shared.js";

const COUNTS = ["Calls", "Succeeded", "Failed", "Pending", "Earned"].map((title) => ({
  title,
  align: "right" as const,
}));
const EMPTY = "No call was found. Make one with: knirv mcp invoke";

function counts({ calls, succeeded, failed, pending, earned }: Usage): Cell[] {
  return [calls, succeeded, failed, pending, earned];
}

export default command({
  details: "Earned is the price of the successful calls, in NRN. With --initiator, it is what that caller spent.",
  options: {
    ...FILTER_OPTIONS,
    owner: { help: "Only the capabilities of this address or wallet", value: "who", complete: "wallet" },
    per: { help: "Sum by periods of this length, like 1d", value: "duration", parse: parseDuration },
  },
  examples: ["knirv audit stats", "knirv audit stats --owner author --since 30d --per 1d"],
  run: ({ ctx, options }) => auditStats(ctx, { ...options, periodMs: options.per }),
  view({ capabilities, periods, calls, earned }, call): View[] {
    const nameOf = addressNamer(call);
    const [columns, rows] = periods
      ? [["From", ...COUNTS], periods.map((period) => [period.start, ...counts(period)])]
      : [
          ["Capability", ...COUNTS, "Last used", { title: "Owner", shrink: true as const }],
          capabilities.map((one) => [one.capability, ...counts(one), one.lastUsed, nameOf(one.owner)]),
        ];
    const total: View = { kind: "note", text: `${calls} ${calls === 1 ? "call" : "calls"} earned ${earned} NRN.` };
    return [{ kind: "table", columns, rows, empty: EMPTY }, ...(calls > 0 ? [total] : [])];
  },
});
