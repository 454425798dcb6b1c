import { recordUriOf } from "../../../protocol/uri.js";
import { describeRecord } from "../../../sdk/audit/records.js";
import { command } from "../../command.js";
import { RECORD_ID, recordFields } from "./shared.js";

export default command({
  args: { recordId: RECORD_ID },
  examples: ["knirv audit show <recordId>"],
  run: ({ ctx, args }) => describeRecord(ctx, args.recordId),
  view: (record) => ({
    kind: "card",
    fields: [
      ...recordFields(record),
      ["URI", recordUriOf(record.id)],
      ...(record.steps ?? []).map(({ id, status, details }) => {
        return ["Step", `${id} ${status} ${JSON.stringify(details?.step ?? "")}`] as const;
      }),
    ],
  }),
});
