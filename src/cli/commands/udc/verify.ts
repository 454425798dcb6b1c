import { verifyCertificate } from "../../../sdk/agents/exchange.js";
import { command } from "../../command.js";
import { certificateCard } from "./shared.js";

export default command({
  details: "A certificate that is altered, expired, revoked or replaced exits 5.",
  args: { certificate: { help: "Its file or URI, or an agent's name", complete: "agent" } },
  options: { offline: { help: "Check only a file's signature and expiry, without the ledger" } },
  examples: ["knirv udc verify bot", "knirv udc verify bot.udc.json --offline"],
  run: ({ ctx, args, options }) => verifyCertificate(ctx, args.certificate, options),
  view: (info) =>
    certificateCard(
      info,
      info.offline
        ? "The certificate is genuine; only the ledger knows if it was revoked"
        : "The certificate is in force",
    ),
});
