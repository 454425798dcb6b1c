import type { Group } from "../command.js";
import { aiCommands } from "./ai/index.js";
import { daemonCommands } from "./daemon/index.js";
import { graphCommands } from "./graph/index.js";
import { networkCommands } from "./network/index.js";
import { pluginCommands } from "./plugin/index.js";
import { shellCommands } from "./shell/index.js";
import { udcCommands } from "./udc/index.js";
import { uriCommands } from "./uri/index.js";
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
    ...pluginCommands,
    ...udcCommands,
    audit,
    ...shellCommands,
    ...graphCommands,
    ...aiCommands,
    node,
    ...networkCommands,
    ...uriCommands,
    ...daemonCommands,
    config,
    doctor: { summary: "Check this machine's set-up, and say how to fix it", load: () => import("./doctor.js") },
  },
  examples: [
    "knirv wallet create author",
    "knirv mcp register examples/word-count --price 0.5",
    'knirv mcp invoke word-count text="to be or not"',
  ],
};
