import type { IncomingMessage } from "node:http";
import ipaddr from "ipaddr.js";
import { denied, unreachable } from "../../platform/errors.js";
import { type Allowed, createOriginCheck } from "./origin.js";
import { createRateLimit } from "./rate-limit.js";

/** Whose a token is, and what it may do. */
export interface Bearer {
  name: string;
  scopes: readonly string[];
}

export interface Access extends Allowed {
  identify(token: string): Promise<Bearer | undefined>;
  /** The scopes that need no token. */
  open: readonly string[];
  /** They are open only because callers are on this machine, which one that came through a proxy need not be. */
  localOnly?: boolean;
  /** Requests a second from each token or address. 0 is no limit. */
  rate: number;
  /** The last address in X-Forwarded-For is the caller's. */
  trustProxy?: boolean | undefined;
}

export interface Caller {
  /** Its token's name or its address: what limits are counted by. */
  id: string;
  token: string | undefined;
  bearer: Bearer | undefined;
  /** Counts this request as `more` further ones. */
  charge(more: number): void;
  /** Whether it would still be let in, for a stream that may outlast its token. */
  isStillAllowed(): Promise<boolean>;
}

/** Lets a request in or throws. `scope` is `undefined` for a route that anyone may call. */
export type Gate = (request: IncomingMessage, scope: string | undefined) => Promise<Caller>;

/** One IPv6 customer has a whole /64, so that counts as one address. */
function addressOf({ socket, headers }: IncomingMessage, trustProxy = false): string {
  const forwarded = trustProxy ? headers["x-forwarded-for"]?.toString().split(",").at(-1)?.trim() : undefined;
  const text = forwarded !== undefined && ipaddr.isValid(forwarded) ? forwarded : (socket.remoteAddress ?? "");
  if (!text.includes(":")) return text;
  const address = ipaddr.process(text);
  return address instanceof ipaddr.IPv6
    ? `${address.toNormalizedString().split(":", 4).join(":")}::/64`
    : address.toString();
}

function isProxied({ headers }: IncomingMessage): boolean {
  return (headers.forwarded ?? headers["x-forwarded-for"] ?? headers["x-real-ip"]) !== undefined;
}

function refusal(scope: string, token: string | undefined, bearer: Bearer | undefined): Error {
  if (bearer) {
    const hint = `Ask the operator for one that has: knirv node token create <name> --scope ${scope}`;
    return denied("forbidden", `The token "${bearer.name}" lacks the scope "${scope}".`, hint);
  }
  const message = token === undefined ? "This server needs a token." : "The token is unknown, revoked or expired.";
  return denied("token_required", message, "Send a valid one as: Authorization: Bearer <token>");
}

export function createGate(access: Access): Gate {
  const checkOrigin = createOriginCheck(access);
  const limit = access.rate > 0 ? createRateLimit(access.rate) : undefined;

  function requireAllowance(client: string): void {
    const retryAfter = limit?.wait(client);
    if (!retryAfter) return;
    const message = `This server takes ${access.rate} requests a second from each caller.`;
    throw unreachable("rate_limited", message, `Try again in ${retryAfter} s.`, { details: { retryAfter } });
  }

  return async (request, scope) => {
    const address = addressOf(request, access.trustProxy);
    const token = /^Bearer +(\S+)$/i.exec(request.headers.authorization ?? "")?.[1];
    checkOrigin(request.headers);
    // Wrong tokens have a count of their own, so that they cannot flood the database with look-ups.
    if (token !== undefined) requireAllowance(`guesses of ${address}`);
    const bearer = token === undefined ? undefined : await access.identify(token);
    if (token !== undefined && !bearer) limit?.charge(`guesses of ${address}`, 1);
    const id = bearer ? `token ${bearer.name}` : address;
    requireAllowance(id);
    limit?.charge(id, 1);

    const isOpen = scope === undefined || (access.open.includes(scope) && !(access.localOnly && isProxied(request)));
    if (!isOpen && !bearer?.scopes.includes(scope)) throw refusal(scope, token, bearer);
    return {
      id,
      token,
      bearer,
      charge: (more) => limit?.charge(id, more),
      isStillAllowed: async () => isOpen || (await access.identify(token ?? "")) !== undefined,
    };
  };
}
