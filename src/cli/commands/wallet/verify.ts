import { checkMessage } from "../../../sdk/wallet/message.js";
import { command } from "../../command.js";
import { readData } from "../../options.js";
import { readMessage } from "./shared.js";

export default command({
  details: "It works offline. Anyone can sign anything, so give --address, or check the address that it shows.",
  args: { signed: { help: "What `wallet sign` gave: a file, the JSON itself, or -", complete: "file" } },
  options: {
    address: { help: "Who must have signed it", value: "who", complete: "wallet" },
    message: { help: "The text that it must hold", value: "text" },
    file: { help: "The file whose bytes it must hold", value: "file", complete: "file" },
  },
  examples: ["knirv wallet verify signed.json --address alice"],
  async run({ ctx, args: { signed }, options }) {
    const document = await readData(ctx, "The signed message", /^\s*[{@]|^-$/.test(signed) ? signed : `@${signed}`);
    return checkMessage(ctx, document, {
      signer: options.address,
      message: await readMessage(ctx, options.message, options.file),
    });
  },
  view: (signed) => ({
    kind: "card",
    title: "The signature is valid",
    fields: [
      ["Signer", signed.address],
      [
        "Message",
        signed.message !== undefined && signed.message.length <= 2000 ? signed.message : "(long or binary; see --json)",
      ],
      ["Purpose", signed.purpose],
      ["Chain", signed.chainId],
      ["Nonce", signed.nonce],
      ["Signed", signed.issuedAt],
      ["Expires", signed.expiresAt],
    ],
  }),
});
