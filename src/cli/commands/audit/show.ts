import { getRecord } from "../../../sdk/audit/records.js";
import { command } from "../../command.js";
import { RECORD_ID, recordFields } from "./shared.js";

export default command({
  args: { recordId: RECORD_ID },
  examples: ["knirv audit show <recordId>"],
  run: ({ ctx, args }) => getRecord(ctx, args.recordId),
  view: (record) => ({ kind: "card", fields: recordFields(record) }),
});
