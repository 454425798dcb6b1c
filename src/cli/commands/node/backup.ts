import { backUpNode } from "../../../sdk/node/backup.js";
import { command } from "../../command.js";
import { copiedView } from "./copied.js";
import { PLACE_OPTIONS } from "./place.js";

export default command({
  details:
    "The file holds the ledger, its published packages and its signing keys, but no tokens and no wallets. Nodes may keep running.",
  args: { file: { help: "The new file", complete: "file" } },
  options: PLACE_OPTIONS,
  examples: ["knirv node backup ledger.backup"],
  run: ({ ctx, args, options }) => backUpNode(ctx, { ...options, ...args }),
  view: (backup) => [
    copiedView(`Wrote ${backup.path}`, backup),
    { kind: "note", text: "Keep it secret: it holds the keys that sign blocks and mint NRN." },
  ],
});
