import { closeRecord } from "../../../sdk/audit/close.js";
import { command } from "../../command.js";
import { RECORD_ID, recordFields } from "./shared.js";

export default command({
  details:
    "A crash leaves its call pending, with the price in escrow. The caller can close it as failed at once, and anyone can after its deadline.",
  args: { recordId: RECORD_ID },
  examples: ["knirv audit close <recordId>"],
  run: ({ ctx, args }) => closeRecord(ctx, args.recordId),
  view: (record) => ({ kind: "card", title: "Closed as failed", fields: recordFields(record) }),
});
