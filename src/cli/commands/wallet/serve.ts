import { resolve } from "node:path";
import { readText } from "../../../platform/read-file.js";
import { parseToken } from "../../../remote/http/credentials.js";
import { newToken } from "../../../sdk/node/tokens.js";
import { readTls } from "../../../serve/http/tls.js";
import { serveWallet } from "../../../serve/wallet/server.js";
import { command } from "../../command.js";
import { parseCount } from "../../options.js";
import { announce, LISTEN_OPTIONS, loggingContext, logOf, untilStopped } from "../../serving.js";

export default command({
  details:
    "Whoever has its token can spend the wallet. With --as it signs as that agent, and the ledger holds it to the " +
    "certificate's budget. Without --token-file it makes a token for this run, and prints it.",
  options: {
    port: { help: "The port; 0 takes any that is free (default: 8546)", value: "n", short: "p", parse: parseCount },
    tokenFile: { help: "Take the token in this file", value: "file", complete: "file" },
    ...LISTEN_OPTIONS,
  },
  examples: ["knirv wallet serve", "knirv wallet serve --as bot --token-file token.txt"],
  async run(call) {
    const { options, out } = call;
    const log = logOf(call);
    const ctx = loggingContext(call, log);
    const file = options.tokenFile && resolve(ctx.cwd, options.tokenFile);
    const token = file ? parseToken(readText(file), file) : newToken(ctx);
    const { url, address, close } = await serveWallet(ctx, {
      host: options.host ?? "127.0.0.1",
      port: options.port ?? 8546,
      tls: readTls(ctx, options),
      hosts: options.allowHost,
      origins: options.allowOrigin,
      token,
      log,
      logRequests: options.logRequests,
    });
    try {
      const facts = { url, address, ...(!file && { token }) };
      await announce(call, facts);
      if (!out.json) await out.write(`Signing as ${address}\n${file ? "" : `Token: ${token}\n`}`);
      await untilStopped(call);
    } finally {
      await close();
    }
    return undefined;
  },
});
