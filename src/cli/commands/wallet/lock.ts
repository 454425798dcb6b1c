import { lockWallets } from "../../../sdk/wallet/session.js";
import { command } from "../../command.js";

export default command({
  args: { name: { help: "The wallet (default: all of them)", optional: true, complete: "wallet" } },
  examples: ["knirv wallet lock"],
  run: ({ ctx, args }) => lockWallets(ctx, args.name),
  view: (_result, { args }) => ({ kind: "note", text: `${args.name ?? "Every wallet"} is locked.` }),
});
