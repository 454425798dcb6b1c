import { invalid } from "../../platform/errors.js";

const MAX_URL_LENGTH = 2048;

/** One thing that answers HTTP, such as a node or a gateway, and how patient to be with it. */
export interface Service {
  name: string;
  /** Endpoints that serve the same thing, in the order to try them. */
  urls: readonly string[];
  timeoutMs: number;
  retries: number;
  /** Failures in a row that open an endpoint's breaker. */
  failures: number;
  cooldownMs: number;
  /** The origins that KNIRV_TOKEN was given for. */
  tokenOrigins: readonly string[];
}

/** An endpoint's one spelling: http or https, with no slash at its end. `host:port` on loopback means http. */
export function parseEndpoint(text: string): string {
  const given = text.trim();
  const whole = /^(localhost|127(\.\d+){3}|\[::1\]):\d+(\/|$)/.test(given) ? `http://${given}` : given;
  const url = whole.length <= MAX_URL_LENGTH && URL.canParse(whole) ? new URL(whole) : undefined;
  if (url && (url.username || url.password || url.search || url.hash)) {
    const message = `The URL for ${url.host} has a password, a query or a fragment.`;
    throw invalid("bad_url", message, "Leave that out. Give a token with: knirv auth login");
  }
  if (url && ["http:", "https:"].includes(url.protocol)) return url.origin + url.pathname.replace(/\/+$/, "");
  const shown = given.replace(/[^/]*@/, "").slice(0, 100);
  throw invalid("bad_url", `"${shown}" is not an http or https URL.`, "Write it like https://node.example:8545.");
}

export function originOf(url: string): string {
  return new URL(url).origin;
}
