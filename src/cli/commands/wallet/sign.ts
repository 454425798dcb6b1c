import { invalid } from "../../../platform/errors.js";
import { parseDuration } from "../../../platform/time.js";
import { signWithWallet } from "../../../sdk/wallet/message.js";
import { command } from "../../command.js";
import { FORCE_OPTION, saveFile } from "../../save.js";
import { readMessage } from "./shared.js";

export default command({
  details:
    "The signature covers the message, its purpose, the chain and an expiry. It can never pass for a transaction.",
  args: { message: { help: "The text to sign", optional: true } },
  options: {
    file: { help: "Sign this file's bytes, or with - standard input", value: "file", complete: "file" },
    purpose: { help: "What the signature is for", value: "text" },
    nonce: { help: "The verifier's challenge (default: random)", value: "text" },
    expires: { help: "How long it verifies (default: 24h)", value: "time", parse: parseDuration },
    out: { help: "Also write it to this file", value: "file", complete: "file" },
    force: FORCE_OPTION,
  },
  examples: ['knirv wallet sign "I publish word-count" --out signed.json'],
  async run({ ctx, args, options }) {
    const message = await readMessage(ctx, args.message, options.file);
    if (!message) throw invalid("missing_argument", "There is no message to sign.", "Give it as text, or with --file.");
    const signed = await signWithWallet(ctx, { ...options, message, expiresInMs: options.expires });
    if (options.out !== undefined) saveFile(ctx, options.out, `${JSON.stringify(signed, null, 2)}\n`, options);
    return signed;
  },
});
