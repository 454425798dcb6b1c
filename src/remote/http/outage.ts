import { codeOf, KnirvError, messageOf } from "../../platform/errors.js";

interface Facts {
  /** False only when the request cannot have been acted on. */
  delivered: boolean;
  /** Whether it counts against the endpoint's breaker. */
  trips: boolean;
  /** The wait that the endpoint asked for. */
  retryAfterMs?: number | undefined;
  /** Whether asking the same endpoint again is of no use for now. */
  lasting?: boolean;
  hint?: string;
  cause?: unknown;
}

/** A failure that another try, or another endpoint, may not have. Every other error is final. */
export class Outage extends KnirvError {
  readonly facts: Facts;

  constructor(code: string, message: string, facts: Facts) {
    const hint = facts.hint ?? "Check that it runs, and that the URL is right: knirv network status";
    super("unreachable", code, message, hint, { cause: facts.cause });
    this.facts = facts;
  }
}

const NEVER_CONNECTED: Record<string, string> = {
  ECONNREFUSED: "it refused the connection",
  ENOTFOUND: "there is no such host",
  EAI_AGAIN: "its name could not be looked up",
  UND_ERR_CONNECT_TIMEOUT: "connecting took too long",
};

export function timedOut(url: string, timeoutMs: number): Outage {
  const hint = "Check it with `knirv network status`, or wait longer: knirv config set network.timeout <s>";
  return new Outage("timeout", `${url} did not answer within ${timeoutMs / 1000} s.`, {
    delivered: true,
    trips: true,
    hint,
  });
}

/** What the network or the HTTP client threw, in a person's words. */
export function outageOf(url: string, cause: unknown): Outage {
  const code = codeOf(cause) ?? "";
  const never = NEVER_CONNECTED[code];
  if (never)
    return new Outage("unreachable", `Cannot reach ${url}: ${never}.`, { delivered: false, trips: true, cause });
  if (/CERT|SELF_SIGNED|UNABLE_TO_VERIFY|WRONG_VERSION_NUMBER/.test(code)) {
    const hint = "Check that it speaks https. For a private authority, set NODE_EXTRA_CA_CERTS to its certificate.";
    const facts = { delivered: false, trips: false, lasting: true, hint, cause };
    return new Outage("tls_failed", `No secure connection to ${url} could be made (${code}).`, facts);
  }
  const message = `The connection to ${url} broke: ${messageOf(cause)}.`;
  return new Outage("connection_lost", message, { delivered: true, trips: true, cause });
}
