import type { IncomingHttpHeaders } from "node:http";
import { isIP, isIPv4 } from "node:net";
import { denied, invalid } from "../../platform/errors.js";

export interface Allowed {
  /** Names by which the server may be called, besides `localhost` and IP addresses. */
  hosts?: readonly string[] | undefined;
  /** Web origins whose pages may call it. */
  origins?: readonly string[] | undefined;
}

export function isLoopback(host: string): boolean {
  return host === "localhost" || host === "::1" || (isIPv4(host) && host.startsWith("127."));
}

function nameOf(authority: string): string | undefined {
  const [, bracketed, plain] = /^(?:\[([\da-f:.]+)\]|([\w.-]+))(?::\d{1,5})?$/i.exec(authority) ?? [];
  return (bracketed ?? plain)?.toLowerCase();
}

function parseHost(text: string): string {
  const name = isIP(text) ? text : nameOf(text);
  if (name !== undefined) return name;
  throw invalid("bad_host", `"${text}" is not a host name.`, "Write it like node.example.");
}

function parseOrigin(text: string): string {
  if (/^https?:\/\/[^*]+$/i.test(text) && URL.canParse(text)) return new URL(text).origin;
  throw invalid("bad_origin", `"${text}" is not a web origin.`, "Write it like https://app.example.");
}

/**
 * Returns a check that throws for a request that a stranger's web page could have made. Such a page either sends its
 * own Origin, or has pointed its own name at this address and so sends that as the Host. An IP address cannot be.
 */
export function createOriginCheck(allowed: Allowed = {}): (headers: IncomingHttpHeaders) => void {
  const hosts = new Set(["localhost", ...(allowed.hosts ?? []).map(parseHost)]);
  const origins = new Set((allowed.origins ?? []).map(parseOrigin));
  return ({ host = "", origin }) => {
    const name = nameOf(host);
    if (name === undefined || !(hosts.has(name) || isIP(name))) {
      const hint = "Use its IP address, or have its operator start it with --allow-host.";
      throw denied("bad_host", `This server does not answer to the name "${host.slice(0, 255)}".`, hint);
    }
    if (origin === undefined || origins.has(origin) || origin.replace(/^https?:\/\//, "") === host) return;
    const hint = "Its operator can allow that with --allow-origin.";
    throw denied("bad_origin", `Pages of ${origin.slice(0, 255)} may not call this server.`, hint);
  };
}
