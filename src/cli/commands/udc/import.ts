import { importCertificate } from "../../../sdk/agents/pairing.js";
import { command } from "../../command.js";
import { certificateCard } from "./shared.js";

export default command({
  details: "It must be for a key that `knirv udc request` made here, and in force on the chosen network.",
  args: { certificate: { help: "Its file or URI", complete: "file" } },
  examples: ["knirv udc import ci.udc.json --node http://127.0.0.1:8080"],
  run: ({ ctx, args }) => importCertificate(ctx, args.certificate),
  view: (info) => [
    certificateCard(info, `Imported the certificate of ${info.agent}`),
    { kind: "note", text: `Act as it with: --as ${info.agent}` },
  ],
});
