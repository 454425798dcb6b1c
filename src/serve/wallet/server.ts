import { timingSafeEqual } from "node:crypto";
import type { Context } from "../../platform/context.js";
import { invalid } from "../../platform/errors.js";
import type { Address } from "../../protocol/address.js";
import { sha256 } from "../../protocol/hash.js";
import { ledgerOf } from "../../sdk/ledger.js";
import { senderOf } from "../../sdk/sender.js";
import { createApp } from "../http/app.js";
import { createGate } from "../http/gate.js";
import { type Binding, listen } from "../http/listen.js";
import type { Log } from "../http/log.js";
import { type Allowed, isLoopback } from "../http/origin.js";
import { SIGN, WALLET_ROUTES } from "./routes.js";

const RATE = 100;
const MIN_TOKEN_LENGTH = 16;

export interface WalletOptions extends Binding, Allowed {
  token: string;
  log: Log;
  logRequests?: boolean | undefined;
}

/** Serves the chosen wallet or agent, which is unlocked first, to whoever has `token`. */
export async function serveWallet(
  given: Context,
  options: WalletOptions,
): Promise<{ url: string; address: Address; close(): Promise<void> }> {
  const { token, log, host, hosts = [] } = options;
  if (token.length < MIN_TOKEN_LENGTH) {
    const message = `A token that can spend a wallet needs at least ${MIN_TOKEN_LENGTH} characters.`;
    throw invalid("bad_token", message, "Leave out --token-file to be given one.");
  }
  if (!isLoopback(host) && !options.tls) {
    const hint = "Give --tls-cert and --tls-key, or stay on loopback.";
    throw invalid(
      "tls_required",
      "Beyond loopback, anyone on the way could read the token and spend the wallet.",
      hint,
    );
  }
  const sender = await senderOf(given);
  await ledgerOf(given);
  // A payment under way is finished before the server stops, and no request may wait on a prompt.
  const stopped = new AbortController();
  const ctx = { ...given, signal: stopped.signal, ui: { ...given.ui, prompts: undefined } };

  const bearer = { name: "wallet", scopes: [SIGN] };
  const gate = createGate({
    ...options,
    hosts: [host, ...hosts],
    identify: async (offered) => (timingSafeEqual(sha256(offered), sha256(token)) ? bearer : undefined),
    open: [],
    rate: RATE,
  });
  const app = createApp({
    host: { ctx, sender },
    routes: WALLET_ROUTES,
    gate,
    log,
    onAnswered: (answered) =>
      (options.logRequests || answered.status === 201) && log("info", "request", { ...answered }),
  });
  const { url, close } = await listen(app, options);
  return { url, address: sender.signer.address, close: () => close().finally(() => stopped.abort()) };
}
