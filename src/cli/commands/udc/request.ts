import { requestPairing } from "../../../sdk/agents/pairing.js";
import { command } from "../../command.js";
import { qrViews } from "../../qr.js";
import { FORCE_OPTION, saveFile } from "../../save.js";

export default command({
  details: "The private key stays on this machine. The request holds only its address.",
  args: { agent: { help: "What to call the agent here" } },
  options: {
    out: { help: "Also write the request to this file", value: "file", complete: "file" },
    force: FORCE_OPTION,
    qr: { help: "Also show it as a QR code" },
  },
  examples: ["knirv udc request ci --out request.txt"],
  async run({ ctx, args, options }) {
    const request = await requestPairing(ctx, args.agent);
    return { ...request, file: options.out && saveFile(ctx, options.out, `${request.uri}\n`, options) };
  },
  view: ({ agent, uri }, { options }) => [
    ...qrViews(uri, options.qr),
    { kind: "text", text: uri },
    {
      kind: "note",
      text: `Where the wallet is, run: knirv udc issue ${agent} --for '${uri}' --allow <glob> --budget <NRN>`,
    },
  ],
});
