import { removeWallet } from "../../../sdk/wallet/manage.js";
import { command } from "../../command.js";

export default command({
  details:
    "Only a backup or its recovery phrase brings it back. Its agents keep their certificates, so revoke them first.",
  args: { name: { help: "The wallet", complete: "wallet" } },
  examples: ["knirv wallet remove old --yes"],
  run: ({ ctx, args }) => removeWallet(ctx, args.name),
  view: ({ name }) => ({ kind: "note", text: `Deleted wallet ${name}.` }),
});
