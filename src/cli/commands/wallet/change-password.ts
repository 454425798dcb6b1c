import { changePassword } from "../../../sdk/wallet/manage.js";
import { command } from "../../command.js";
import { readPasswordFile } from "../../execute.js";
import { WALLET } from "./shared.js";

export default command({
  details: "Backups, and wallets derived from the same phrase, keep the password that they have.",
  args: { name: WALLET },
  options: { newPasswordFile: { help: "Read the new password from a file", value: "file", complete: "file" } },
  examples: ["knirv wallet change-password alice"],
  run({ ctx, args, options: { newPasswordFile: file } }) {
    return changePassword(ctx, {
      ...args,
      newPassword: file === undefined ? undefined : readPasswordFile(ctx.cwd, file),
    });
  },
  view: ({ name }) => ({ kind: "note", text: `Changed the password of ${name}.` }),
});
