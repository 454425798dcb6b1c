import { restoreNode } from "../../../sdk/node/restore.js";
import { command } from "../../command.js";
import { copiedView } from "./copied.js";
import { PLACE_OPTIONS } from "./place.js";

export default command({
  details:
    "The backup is replayed first. A local ledger that is there is set aside, with consent; a database must be " +
    "empty. Clients that saw later blocks will report a rollback until they run `knirv network forget`.",
  args: { file: { help: "A file from `knirv node backup`", complete: "file" } },
  options: { ...PLACE_OPTIONS, key: { help: "The verifier key that the backup must have", value: "verifierKey" } },
  examples: [
    "knirv node restore ledger.backup",
    "knirv node restore ledger.backup --database postgres://db.example/knirv",
  ],
  run: ({ ctx, args, options }) => restoreNode(ctx, { ...options, ...args }),
  view: (restored) => [
    copiedView(`Restored to ${restored.location}`, restored),
    ...(restored.replaced
      ? [{ kind: "note" as const, text: `The ledger that was there is in ${restored.replaced}` }]
      : []),
  ],
});
