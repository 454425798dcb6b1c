import { migrateNode } from "../../../sdk/node/restore.js";
import { command } from "../../command.js";
import { copiedView } from "./copied.js";
import { PLACE_OPTIONS } from "./place.js";

export default command({
  details:
    "The root, the keys and the packages stay the same, so clients notice nothing. Tokens are not moved. " +
    "Afterwards the local ledger can be read but takes no writes, so that the two cannot fork.",
  options: {
    ...PLACE_OPTIONS,
    database: { help: "An empty PostgreSQL database", value: "url", secret: true, required: true },
  },
  examples: ["knirv node migrate --database postgres://knirv@db.example/knirv"],
  run: ({ ctx, options }) => migrateNode(ctx, options),
  view: (moved) => [
    copiedView(`Moved to ${moved.location}`, moved),
    { kind: "note", text: "Serve it with `knirv node start --database`, and reach it with --node." },
  ],
});
