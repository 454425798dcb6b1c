import { parseUri } from "../../../protocol/uri.js";
import { command } from "../../command.js";

export default command({
  details: "It needs no ledger.",
  args: { uri: { help: "A knirv:// URI" } },
  examples: ['knirv uri parse "knirv://word-count.resource/?version=1.0.0"'],
  run: ({ args }) => parseUri(args.uri),
  view: (uri) => ({
    kind: "card",
    fields: Object.entries(uri).flatMap(([part, value]) =>
      typeof value === "string"
        ? [[part.replace(/^./, (first) => first.toUpperCase()), value] as const]
        : Object.entries(value).map(([key, text]) => ["Query", `${key}=${text}`] as const),
    ),
  }),
});
