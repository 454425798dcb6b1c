import { createWallet } from "../../../sdk/wallet/create.js";
import { command } from "../../command.js";
import type { View } from "../../output/view.js";
import { newWalletCard, PASSWORD_OPTION, withPasswordFlag } from "./shared.js";

function phraseViews(mnemonic: string | undefined): View[] {
  if (mnemonic === undefined) {
    return [
      {
        kind: "note",
        text: "The recovery phrase was not shown, as this is not a terminal. Back it up with: knirv wallet export",
      },
    ];
  }
  const rows = mnemonic.match(/(\S+ ?){1,6}/g) ?? [];
  return [
    { kind: "note", text: "\nWrite this recovery phrase down, and keep it secret: it alone restores the wallet.\n" },
    { kind: "text", text: rows.map((row) => row.trim()).join("\n") },
  ];
}

export default command({
  details: "The key is encrypted with a password that you choose. On the local network the wallet is given 1000 NRN.",
  args: { name: { help: "What to call it" } },
  options: {
    showMnemonic: { help: "Print the recovery phrase even in a pipe or with --json" },
    password: PASSWORD_OPTION,
  },
  examples: ["knirv wallet create alice", "knirv wallet create ci --password-file password.txt --json"],
  async run({ ctx, args, options, out }) {
    const { mnemonic, ...wallet } = await createWallet(withPasswordFlag(ctx, options.password), args.name);
    return { ...wallet, mnemonic: out.terminal || options.showMnemonic ? mnemonic : undefined };
  },
  view: (wallet) => [newWalletCard("Created", wallet), ...phraseViews(wallet.mnemonic)],
});
