import { formatTime } from "../../../platform/time.js";
import { showAgent } from "../../../sdk/agents/list.js";
import { command } from "../../command.js";
import { AGENT, certificateCard } from "./shared.js";

export default command({
  args: { agent: AGENT },
  examples: ["knirv udc show bot"],
  run: ({ ctx, args }) => showAgent(ctx, args.agent),
  view: (info) => [
    certificateCard(info, info.agent),
    { kind: "note", text: "" },
    {
      kind: "table",
      columns: ["Time", "Capability", "Status", { title: "Price", align: "right" }],
      rows: info.recentCalls.map((call) => [
        formatTime(call.timestamp * 1000),
        call.capabilityID,
        call.status,
        call.gasFeeNRN,
      ]),
      empty: "It has made no call yet.",
    },
  ],
});
