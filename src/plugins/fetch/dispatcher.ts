import { lookup } from "node:dns";
import { lookup as resolveName } from "node:dns/promises";
import type { LookupFunction } from "node:net";
import { type Dispatcher, EnvHttpProxyAgent } from "undici";
import type { Context, Environment } from "../../platform/context.js";
import { invalid, type KnirvError } from "../../platform/errors.js";
import { isPlainlyPrivate, isPublicAddress } from "./addresses.js";
import { privateLocation } from "./trust.js";

const CONNECT_TIMEOUT_MS = 10_000;
/** A proxy's loopback is not ours. */
const NEVER_PROXIED = "localhost,127.0.0.1,[::1]";

function refusal(hostname: string, addresses: readonly { address: string }[]): KnirvError | undefined {
  const found = addresses.find(({ address }) => !isPublicAddress(address));
  return found && privateLocation(`${hostname} leads to the private address ${found.address}`);
}

/** The socket connects to the very addresses that were checked, so a second answer from DNS changes nothing. */
export const publicLookup: LookupFunction = (hostname, options, done) => {
  lookup(hostname, { ...options, all: true }, (error, addresses) => {
    const problem = error ?? refusal(hostname, addresses);
    if (problem) done(problem, []);
    else if (options.all) done(null, addresses);
    else done(null, addresses[0]?.address ?? "", addresses[0]?.family);
  });
};

function proxyFrom(env: Environment, name: string): string {
  const value = env[name] || env[name.toUpperCase()] || "";
  const url = value === "" || value.includes("://") ? value : `http://${value}`;
  if (url === "" || URL.canParse(url)) return url;
  throw invalid("bad_proxy", `${name.toUpperCase()} is not a URL.`, "Correct the variable, or unset it.");
}

/** What sends a request to `url`. Without `mayBePrivate` it reaches public addresses only. */
export async function dispatcherFor(ctx: Context, url: URL, mayBePrivate: boolean): Promise<Dispatcher> {
  const exempt = (ctx.env.no_proxy || ctx.env.NO_PROXY || "").trim();
  const proxies = {
    httpProxy: proxyFrom(ctx.env, "http_proxy"),
    httpsProxy: proxyFrom(ctx.env, "https_proxy"),
    noProxy: exempt === "*" ? exempt : `${exempt},${NEVER_PROXIED}`,
  };
  if (!mayBePrivate && isPlainlyPrivate(url.hostname)) throw privateLocation(`${url.hostname} is a private address`);
  if (!mayBePrivate && (proxies.httpProxy || proxies.httpsProxy)) {
    // A proxy does its own look-up. A name that only the proxy can resolve is left to the proxy's rules.
    const problem = refusal(url.hostname, await resolveName(url.hostname, { all: true }).catch(() => []));
    if (problem) throw problem;
  }
  const connect = { timeout: CONNECT_TIMEOUT_MS, ...(mayBePrivate ? {} : { lookup: publicLookup }) };
  return ctx.resources.use(
    `guarded-http:${JSON.stringify([mayBePrivate, proxies])}`,
    () => new EnvHttpProxyAgent({ ...proxies, connect, proxyTunnel: false }),
    (agent) => agent.destroy(),
  );
}
