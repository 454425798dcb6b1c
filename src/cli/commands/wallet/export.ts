import { EXPORT_FORMATS, exportWallet } from "../../../sdk/wallet/export.js";
import { command } from "../../command.js";
import { readPasswordFile } from "../../execute.js";
import { FORCE_OPTION, saveFile } from "../../save.js";
import { PASSWORD_OPTION, WALLET, withPasswordFlag } from "./shared.js";

export default command({
  details:
    "A vault and an Ethereum keystore are encrypted with the wallet's password. A phrase and a hex key are not, so they need consent. The password is needed even while the wallet is unlocked.",
  args: { name: WALLET },
  options: {
    format: { help: "The form (default: vault)", value: "format", choices: EXPORT_FORMATS },
    out: {
      help: "Write it to this file, of mode 0600, rather than print it",
      value: "file",
      complete: "file",
      aliases: ["output"],
    },
    force: FORCE_OPTION,
    newPasswordFile: { help: "Encrypt it with this password instead", value: "file", complete: "file" },
    password: PASSWORD_OPTION,
  },
  examples: [
    "knirv wallet export alice --format vault --out alice.vault",
    "knirv wallet export alice --format mnemonic --out phrase.txt --yes",
  ],
  async run({ ctx, args, options: { format = "vault", out, force, newPasswordFile, password } }) {
    const newPassword = newPasswordFile === undefined ? undefined : readPasswordFile(ctx.cwd, newPasswordFile);
    const { content, ...wallet } = await exportWallet(withPasswordFlag(ctx, password), {
      ...args,
      format,
      newPassword,
    });
    if (out === undefined) return { ...wallet, content, file: undefined };
    return { ...wallet, content: undefined, file: saveFile(ctx, out, `${content}\n`, { force, secret: true }) };
  },
  view: ({ content, file }) =>
    content === undefined ? { kind: "note", text: `Wrote ${file}` } : { kind: "text", text: content },
});
