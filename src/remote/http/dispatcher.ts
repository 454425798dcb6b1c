import { type Dispatcher, EnvHttpProxyAgent } from "undici";
import type { Context, Environment } from "../../platform/context.js";
import { invalid } from "../../platform/errors.js";

function proxyFrom(env: Environment, variable: string): string {
  const name = [variable.toLowerCase(), variable].find((one) => env[one]);
  if (name === undefined) return "";
  const text = env[name] ?? "";
  const url = text.includes("://") ? text : `http://${text}`;
  if (URL.canParse(url) && /^https?:/i.test(url)) return url;
  // The value can hold a password, so it is not quoted.
  throw invalid("bad_proxy", `${name} is not an http or https URL.`, "Write it like http://proxy.example:3128.");
}

/**
 * The connection pool, which follows HTTP_PROXY, HTTPS_PROXY and NO_PROXY. Many proxies allow a tunnel only to
 * port 443, so plain http gets one only when it needs one, as a WebSocket does.
 */
export function dispatcherOf({ env, resources }: Context, { tunnel = false } = {}): Promise<Dispatcher> {
  const open = (): Dispatcher =>
    new EnvHttpProxyAgent({
      httpProxy: proxyFrom(env, "HTTP_PROXY"),
      httpsProxy: proxyFrom(env, "HTTPS_PROXY"),
      noProxy: env.no_proxy || env.NO_PROXY || "",
      proxyTunnel: tunnel,
    });
  return resources.use(`http:${tunnel ? "tunnel" : "plain"}`, open, (pool) => pool.destroy());
}
