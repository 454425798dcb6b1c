import { formatTime } from "../../../platform/time.js";
import { DEFAULT_RECORDS, listRecords } from "../../../sdk/audit/records.js";
import { command } from "../../command.js";
import { limitOption } from "../../options.js";
import { addressNamer } from "../../output/names.js";
import { FILTER_OPTIONS } from "./shared.js";

export default command({
  options: {
    ...FILTER_OPTIONS,
    limit: limitOption(DEFAULT_RECORDS),
    before: { help: "Start after this record, for the next page", value: "recordId", complete: "record" },
  },
  examples: ["knirv audit list", "knirv audit list --capability word-count --status failed --since 24h"],
  async run({ ctx, options }) {
    const limit = options.limit ?? DEFAULT_RECORDS;
    const records = await listRecords(ctx, { ...options, limit: limit + 1 });
    if (records.length > limit)
      ctx.ui.notice(`There are older records. See them with: --before ${records[limit - 1]?.id}`);
    return records.slice(0, limit);
  },
  view(records, call) {
    const nameOf = addressNamer(call);
    return {
      kind: "table",
      columns: [
        "Record",
        "Time",
        "Capability",
        "Type",
        "Status",
        { title: "Price", align: "right" },
        { title: "Initiator", shrink: true },
      ],
      rows: records.map((record) => [
        record.id,
        formatTime(record.timestamp * 1000),
        record.capabilityID,
        record.interactionType,
        record.status,
        record.gasFeeNRN,
        nameOf(record.initiator),
      ]),
      empty: "No record was found. Each of these makes one: knirv mcp register, knirv mcp invoke",
    };
  },
});
