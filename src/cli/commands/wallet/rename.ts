import { renameWallet } from "../../../sdk/wallet/manage.js";
import { command } from "../../command.js";

export default command({
  args: { from: { help: "The wallet", complete: "wallet" }, to: { help: "Its new name" } },
  examples: ["knirv wallet rename alice main"],
  run: ({ ctx, args }) => renameWallet(ctx, args.from, args.to),
  view: ({ name }, { args }) => ({ kind: "note", text: `${args.from} is now ${name}.` }),
});
