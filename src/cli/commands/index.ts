import type { Group } from "../command.js";
import { audit } from "./audit/index.js";
import { config } from "./config/index.js";
import { mcp } from "./mcp/index.js";
import { node } from "./node/index.js";
import { nrn } from "./nrn/index.js";
import { wallet } from "./wallet/index.js";

/** Every command. Help, completion and the command reference are all made from this tree. */
export const ROOT: Group = {
  summary: "Publish AI capabilities, run them sandboxed, pay their authors and prove what ran",
  commands: {
    init: { summary: "Set up this machine's settings and local ledger", load: () => import("./init.js") },
    wallet,
    nrn,
    mcp,
    audit,
    node,
    config,
  },
  examples: [
    "knirv wallet create author",
    "knirv mcp register examples/word-count --price 0.5",
    'knirv mcp invoke word-count text="to be or not"',
  ],
};
