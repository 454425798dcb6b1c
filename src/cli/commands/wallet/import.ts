import { invalid } from "../../../platform/errors.js";
import { importWallet } from "../../../sdk/wallet/import.js";
import { command } from "../../command.js";
import { readPasswordFile } from "../../execute.js";
import { parseCount } from "../../options.js";
import { newWalletCard, PASSWORD_OPTION, unusedName, warnOfSecretFlag, withPasswordFlag } from "./shared.js";

export default command({
  details:
    "The format is detected: a recovery phrase, a hex key, a KNIRV vault or wallet file, the Go CLI's keystore, or an Ethereum keystore. Without --file, the phrase or key is asked for.",
  args: { name: { help: "What to call it (default: wallet-1, wallet-2…)", optional: true } },
  options: {
    file: { help: "The file that holds the key, or - for standard input", value: "file", complete: "file" },
    sourcePasswordFile: {
      help: "That file's password, if it differs from the new wallet's",
      value: "file",
      complete: "file",
    },
    account: { help: "Which account of a recovery phrase (default: 0)", value: "n", parse: parseCount },
    privateKey: { help: "The key itself", value: "hex", hidden: true, secret: true },
    password: PASSWORD_OPTION,
  },
  examples: [
    "knirv wallet import alice --file phrase.txt",
    "knirv wallet import old --file keystore.json --source-password-file old-password.txt",
  ],
  run({ ctx, args, options: { file, sourcePasswordFile, account, privateKey, password } }) {
    if (privateKey !== undefined) {
      if (file !== undefined)
        throw invalid("conflicting_options", "--file and --private-key both give a key.", "Keep one.");
      warnOfSecretFlag(ctx, "--private-key", "--file or the prompt");
    }
    const sourcePassword = sourcePasswordFile === undefined ? undefined : readPasswordFile(ctx.cwd, sourcePasswordFile);
    const request = { name: args.name ?? unusedName(ctx), file, text: privateKey, sourcePassword, account };
    return importWallet(withPasswordFlag(ctx, password), request);
  },
  view: (wallet) => newWalletCard("Imported", wallet),
});
