import { exportCertificate } from "../../../sdk/agents/exchange.js";
import { command } from "../../command.js";
import { qrViews } from "../../qr.js";
import { FORCE_OPTION, saveFile } from "../../save.js";
import { AGENT } from "./shared.js";

export default command({
  details: "It prints the certificate's URI. Neither that nor the file holds a secret.",
  args: { agent: AGENT },
  options: {
    out: { help: "Write the signed certificate to this file", value: "file", complete: "file" },
    force: FORCE_OPTION,
    qr: { help: "Also show the URI as a QR code" },
  },
  examples: ["knirv udc export ci --out ci.udc.json", "knirv udc export ci --qr"],
  async run({ ctx, args, options }) {
    const exported = await exportCertificate(ctx, args.agent);
    const text = `${JSON.stringify(exported.document, null, 2)}\n`;
    return { ...exported, file: options.out && saveFile(ctx, options.out, text, options) };
  },
  view: ({ uri, file }, { options }) => [
    ...qrViews(uri, options.qr),
    { kind: "text", text: uri },
    {
      kind: "note",
      text: `${file ? `Wrote ${file}\n` : ""}On the agent's machine, run: knirv udc import <file or URI>`,
    },
  ],
});
