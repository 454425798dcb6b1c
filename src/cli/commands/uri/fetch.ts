import { fetchUri } from "../../../sdk/uri/fetch.js";
import { command } from "../../command.js";

export default command({
  details:
    "It costs nothing and runs nothing. To get a resource's content, call it: knirv mcp invoke <uri> --out <file>",
  args: { uri: { help: "The URI of a capability, a record, an account, a problem, a skill, a model or the chain" } },
  examples: ["knirv uri fetch knirv://word-count.resource/"],
  run: ({ ctx, args }) => fetchUri(ctx, args.uri),
});
