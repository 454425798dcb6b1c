import { verifyPlugin } from "../../../sdk/plugins/download.js";
import { command } from "../../command.js";
import { packageCard } from "./shared.js";

const VERDICTS = {
  ledger: "It is the package that its owner signed",
  hash: "It has the hash that you gave",
  nothing: "It is well formed. No plugin of this name and version is on the ledger, so nothing vouches for it",
};

export default command({
  details: "A folder or a file is compared with the published plugin of its name and version. Nothing is run.",
  args: { plugin: { help: "A published plugin, or the path of a package or a folder", complete: "capability" } },
  options: {
    against: { help: "The published plugin that the path must be", value: "id", complete: "capability" },
    hash: { help: "The SHA-256 that it must have", value: "hash" },
  },
  examples: ["knirv plugin verify word-count", "knirv plugin verify word-count-1.0.0.tgz --against word-count@1.0.0"],
  run: ({ ctx, args, options }) => verifyPlugin(ctx, { source: args.plugin, ...options }),
  view: (found) => packageCard(found, ["Owner", found.owner], ["Result", VERDICTS[found.matches]]),
});
