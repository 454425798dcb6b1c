import { headQuery } from "../../../ledger/queries/log.js";
import type { Context } from "../../../platform/context.js";
import { invalid } from "../../../platform/errors.js";
import { openFollower } from "../../../sdk/node/follower.js";
import { markShared, openServed } from "../../../sdk/node/served.js";
import { type Scope, SCOPES } from "../../../sdk/node/tokens.js";
import { isLoopback } from "../../../serve/http/origin.js";
import { readTls } from "../../../serve/http/tls.js";
import { isShared, type NodeOptions, serveNode } from "../../../serve/node/server.js";
import { command } from "../../command.js";
import { parseCount } from "../../options.js";
import { announce, LISTEN_OPTIONS, loggingContext, logOf, untilStopped } from "../../serving.js";
import { PLACE_OPTIONS } from "./place.js";

function openScopes(given: readonly (Scope | "none" | "all")[]): Scope[] | undefined {
  if (given.length > 1 && given.includes("none")) {
    throw invalid("bad_option", "--public none cannot go with another --public.", "Leave one out.");
  }
  return given.length === 0 ? undefined : SCOPES.filter((scope) => given.includes(scope) || given.includes("all"));
}

function warnOfExposure(ctx: Context, { host, tls, trustProxy, open = [], faucet }: NodeOptions): void {
  if (isLoopback(host)) return;
  if (!tls && !trustProxy) ctx.ui.warn("Without --tls-cert, anyone on the way can read the callers' tokens.");
  if (faucet && open.includes("faucet")) ctx.ui.warn("Anyone who can reach this node can mint NRN.");
}

export default command({
  details:
    "It serves this home's local ledger until it is interrupted. On loopback it needs no token. With another --host, " +
    "with --allow-host or with --trust-proxy it is shared: callers need tokens, and the faucet is off. Logs go to " +
    "standard error, as JSON Lines.",
  options: {
    port: { help: "The port; 0 takes any that is free (default: 8545)", value: "n", short: "p", parse: parseCount },
    ...LISTEN_OPTIONS,
    ...PLACE_OPTIONS,
    follow: { help: "Be a replica that verifies every block of this node, and forwards writes", value: "url" },
    public: {
      help: "A scope that needs no token",
      value: "scope",
      multiple: true,
      choices: [...SCOPES, "all", "none"],
    },
    faucet: { help: "Whether callers may ask for NRN", value: "state", choices: ["on", "off"] },
    rate: {
      help: "Requests a second from each caller; 0 is no limit (default when shared: 200)",
      value: "n",
      parse: parseCount,
    },
    trustProxy: { help: "Take a caller's address from the last entry of X-Forwarded-For" },
  },
  examples: [
    "knirv node start",
    "knirv node start --host 0.0.0.0 --allow-host node.example --tls-cert cert.pem --tls-key key.pem --public read",
    "knirv node start --database postgres://knirv@db.example/knirv",
    "knirv node start --follow https://node.example --port 8550",
  ],
  async run(call) {
    const { options } = call;
    const log = logOf(call);
    const ctx = loggingContext(call, log);
    const settings: NodeOptions = {
      ...options,
      host: options.host ?? "127.0.0.1",
      port: options.port ?? 8545,
      tls: readTls(ctx, options),
      allowHosts: options.allowHost,
      allowOrigins: options.allowOrigin,
      open: openScopes(options.public),
      faucet: options.faucet && options.faucet === "on",
      log,
    };
    const served = await (options.follow === undefined
      ? openServed(ctx, options)
      : openFollower(ctx, options.follow, options));
    const { url, open, faucet, close } = await serveNode(ctx, served, settings);
    try {
      if (isShared(settings) && (options.database ?? options.follow) === undefined) markShared(ctx);
      const { chainId, verifierKey } = served.ledger.genesis;
      const facts = { url, chainId, height: (await served.ledger.read(headQuery, {})).height, verifierKey };
      log("info", "listening", { ...facts, ledger: served.ledger.location, public: open, faucet });
      warnOfExposure(ctx, settings);
      if (open.length === 0 && (await served.tokens.list()).length === 0) {
        ctx.ui.warn("Callers need tokens, and there are none yet. Make one: knirv node token create <name>");
      }
      await announce(call, facts);
      await (served.keepUp?.(ctx.signal) ?? untilStopped(call));
    } finally {
      log("info", "stopping");
      await close();
    }
    return undefined;
  },
});
