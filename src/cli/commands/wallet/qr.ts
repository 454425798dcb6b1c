import { showWallet } from "../../../sdk/wallet/list.js";
import { command } from "../../command.js";
import { qrViews } from "../../qr.js";
import { WALLET } from "./shared.js";

export default command({
  args: { name: WALLET },
  examples: ["knirv wallet qr alice"],
  run({ ctx, args }) {
    const { name, address } = showWallet(ctx, args.name);
    return { name, address };
  },
  view: ({ address }) => [...qrViews(address), { kind: "text", text: address }],
});
