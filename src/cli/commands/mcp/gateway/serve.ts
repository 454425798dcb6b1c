import { denied, invalid } from "../../../../platform/errors.js";
import { listGatewayTokens } from "../../../../sdk/gateway/tokens.js";
import { openGateway } from "../../../../serve/gateway/gateway.js";
import type { GatewayChoices } from "../../../../serve/gateway/offer.js";
import { isLoopback } from "../../../../serve/http/origin.js";
import { type Call, command, type Option, type OptionValues } from "../../../command.js";
import { LIMIT_OPTIONS, limitChoices, parseCount } from "../../../options.js";
import { announce, LISTEN_OPTIONS, untilStopped } from "../../../serving.js";
import { OFFER_OPTIONS } from "./shared.js";

const { logRequests: _log, ...LISTENING } = LISTEN_OPTIONS;

const OPTIONS = {
  ...OFFER_OPTIONS,
  http: { help: "Serve Streamable HTTP on this port; 0 takes any that is free", value: "port", parse: parseCount },
  ...LISTENING,
  requireToken: { help: "Demand a token on loopback too" },
  paid: { help: "Host your own capabilities, for callers who have paid" },
  ...LIMIT_OPTIONS,
} as const satisfies Record<string, Option>;

type Serving = Call<unknown, OptionValues<typeof OPTIONS>>;

async function overStdio({ ctx, front, options }: Serving, choices: GatewayChoices): Promise<void> {
  const { paid, host, requireToken, tlsCert } = options;
  if (paid || requireToken || (host ?? tlsCert) !== undefined)
    throw invalid("missing_option", "That option is for a gateway on HTTP.", "Add --http <port>.");
  if (!front.streams)
    throw invalid("needs_streams", "A host starts this command itself.", "See: knirv mcp install --help");
  const [gateway, { serveOverStdio }] = await Promise.all([
    openGateway(ctx, choices, true),
    import("../../../../serve/gateway/stdio.js"),
  ]);
  if (front.streams.stdin.isTTY)
    ctx.ui.notice("Waiting for an MCP host on standard input. To set one up: knirv mcp install");
  await serveOverStdio(await gateway.deskOf(), front.streams.stdin, front.streams.stdout).finally(() => gateway.stop());
}

async function overHttp(call: Serving, choices: GatewayChoices, port: number): Promise<void> {
  const { ctx, options } = call;
  const { host = "127.0.0.1", allowHost: hosts, allowOrigin: origins, paid } = options;
  const [{ serveOverHttp }, { readTls }] = await Promise.all([
    import("../../../../serve/gateway/http.js"),
    import("../../../../serve/http/tls.js"),
  ]);
  const [tls, shared] = [readTls(ctx, options), !isLoopback(host) || hosts.length > 0];
  const needsToken = options.requireToken || (shared && !paid);
  if (needsToken && listGatewayTokens(ctx).length === 0)
    throw denied(
      "token_required",
      "Callers of this gateway need tokens, and there are none.",
      "Make one: knirv mcp token create <agent>",
    );
  if (!isLoopback(host) && !tls)
    ctx.ui.warn("Without --tls-cert, anyone on the way can read the tokens, the calls and their results.");
  const gateway = await openGateway(ctx, choices, paid || !needsToken);
  const listener = await serveOverHttp(gateway, { host, port, tls, hosts, origins, shared, needsToken });
  try {
    if (paid) await (await import("../../../../sdk/hosting/advice.js")).mentionUnhosted(ctx, listener.url);
    await announce(call, { url: listener.url });
    await untilStopped(call);
  } finally {
    await gateway.stop();
    await listener.close();
  }
}

export default command({
  details:
    "Every call is paid and recorded, and its record's id is in the result's _meta. With --as <agent>, the agent's certificate decides what is offered and the ledger enforces its budget. It speaks over standard input and output unless --http is given.",
  options: OPTIONS,
  examples: [
    "knirv mcp serve --as bot",
    "knirv mcp serve --as bot --server files --http 8700",
    "knirv mcp serve --http 8700 --paid",
  ],
  async run(call) {
    const { allow, server, search, paid, maxPrice, http } = call.options;
    const choices = { allow, servers: [...new Set(server)], search, paid, maxPrice, ...limitChoices(call.options) };
    await (http === undefined ? overStdio(call, choices) : overHttp(call, choices, http));
    return undefined;
  },
});
