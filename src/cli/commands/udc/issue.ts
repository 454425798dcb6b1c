import { invalid } from "../../../platform/errors.js";
import { issueCertificate } from "../../../sdk/agents/issue.js";
import { command } from "../../command.js";
import { certificateCard, GRANT_OPTIONS, grantOf, MORE_GLOBS } from "./shared.js";

export default command({
  details:
    "The agent gets a key of its own, and the current wallet pays for what it does. It needs no password: add --as <agent> to a command. Issuing again replaces its certificate and starts a new budget.",
  args: { agent: { help: "What to call the agent", complete: "agent" }, glob: MORE_GLOBS },
  options: {
    ...GRANT_OPTIONS,
    role: { help: "Start from this role", value: "name", multiple: true },
    for: {
      help: "For a key on another machine: its address, or its request's URI or file",
      value: "request",
      complete: "file",
    },
  },
  examples: [
    "knirv udc issue bot --allow 'word-*' --budget 5 --expires 1h",
    "knirv udc issue ci --role reader --budget 20 --rate 10/m --for request.txt",
  ],
  run({ ctx, args, options }) {
    if (args.glob.length > 0 && options.allow.length === 0) {
      throw invalid("extra_argument", "An agent's name is one word.", "Put --allow before the globs.");
    }
    return issueCertificate(ctx, {
      agent: args.agent,
      ...grantOf(options, args.glob),
      roles: options.role,
      for: options.for,
    });
  },
  view: (info) => [
    certificateCard(info, `Issued a certificate to ${info.agent}`),
    {
      kind: "note",
      text: info.keyFile
        ? `Act as it with: --as ${info.agent}`
        : `Send it to the agent's machine: knirv udc export ${info.agent}`,
    },
  ],
});
