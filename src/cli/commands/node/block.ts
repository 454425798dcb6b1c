import { getBlock } from "../../../sdk/node/lookup.js";
import { command } from "../../command.js";
import { parseCount } from "../../options.js";

export default command({
  args: { height: { help: "Its height (default: the newest)", optional: true } },
  examples: ["knirv node block", "knirv node block 0 --json"],
  run: ({ ctx, args: { height = "latest" } }) => getBlock(ctx, height === "latest" ? undefined : parseCount(height)),
  view: ({ height, time, transactions }) => [
    {
      kind: "card",
      fields: [
        ["Height", height],
        ["Time", time],
      ],
    },
    {
      kind: "table",
      columns: ["Transaction", "Type", { title: "From", shrink: true }],
      rows: transactions.map(({ txHash, type, from }) => [txHash, type, from]),
      empty: "It has no transactions.",
    },
  ],
});
