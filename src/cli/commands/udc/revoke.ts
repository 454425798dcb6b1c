import { revokeCertificate } from "../../../sdk/agents/issue.js";
import { command } from "../../command.js";
import { AGENT, certificateCard } from "./shared.js";

export default command({
  details: "It costs no fee. The ledger refuses the agent's next call, wherever it runs; a call under way may finish.",
  args: { agent: AGENT },
  examples: ["knirv udc revoke bot"],
  run: ({ ctx, args }) => revokeCertificate(ctx, args.agent),
  view: (info) => certificateCard(info, `Revoked the certificate of ${info.agent}`),
});
