import * as v from "valibot";
import { denied, type ErrorKind, failed, KnirvError } from "../../platform/errors.js";
import { nestsDeeperThan } from "../../platform/json.js";
import { KIB, MAX_DEPTH } from "../../platform/limits.js";
import { parseShape } from "../../platform/shape.js";
import { JsonObjectSchema } from "../../protocol/payload.js";
import { Outage } from "./outage.js";

/** An answer wraps documents that may themselves be as deep as any. */
const MAX_ANSWER_DEPTH = MAX_DEPTH + 16;
const MAX_ERROR_BYTES = 16 * KIB;
const MAX_QUOTE_LENGTH = 200;

export interface Answer {
  /** The endpoint that gave it. */
  url: string;
  status: number;
  headers: Record<string, string | string[] | undefined>;
  body: Buffer;
}

export const ErrorBodySchema = v.object({
  error: v.object({
    kind: v.picklist(["failed", "invalid", "not_found", "denied", "unverified", "unreachable"]),
    code: v.pipe(v.string(), v.regex(/^[a-z0-9_]{1,64}$/)),
    message: v.string(),
    hint: v.optional(v.string(), ""),
    details: v.optional(JsonObjectSchema),
  }),
});

const KINDS: Record<number, ErrorKind> = { 400: "invalid", 404: "not_found", 409: "invalid", 413: "invalid" };

export function isOk({ status }: Pick<Answer, "status">): boolean {
  return status >= 200 && status < 300;
}

export function badAnswer(url: string, problem: string): KnirvError {
  const hint = "Check that the URL is right, and that this knirv is as new as the server.";
  return failed("bad_answer", `The answer from ${url} cannot be used: ${problem}.`, hint);
}

/** The body as JSON, or `undefined` if it is something else. */
export function jsonOf({ body }: Answer): unknown {
  try {
    const value: unknown = JSON.parse(body.toString());
    return nestsDeeperThan(value, MAX_ANSWER_DEPTH) ? undefined : value;
  } catch {
    return undefined;
  }
}

function ownError(answer: Answer): v.InferOutput<typeof ErrorBodySchema>["error"] | undefined {
  const parsed = v.safeParse(ErrorBodySchema, answer.body.length <= MAX_ERROR_BYTES && jsonOf(answer));
  return parsed.success ? parsed.output.error : undefined;
}

/** The status, and what the body says unless it is a web page. */
export function describeAnswer(answer: Answer): string {
  const text = ownError(answer)?.message ?? answer.body.subarray(0, KIB).toString().trim();
  const quote = text.startsWith("<") ? "" : text.replace(/\s+/g, " ").replace(/\.$/, "").slice(0, MAX_QUOTE_LENGTH);
  return `${answer.url} answered ${answer.status}${quote && `: ${quote}`}.`;
}

/** The error that an answer other than 2xx stands for. A knirv node's is the one that its ledger threw. */
export function refusalOf(answer: Answer): KnirvError {
  const { status, url } = answer;
  const own = ownError(answer);
  if (status === 401 && own?.kind !== "unverified") {
    return denied("token_required", describeAnswer(answer), `Give it a valid token: knirv auth login ${url}`);
  }
  if (own) return new KnirvError(own.kind, own.code, own.message, own.hint, { details: own.details });
  if (status === 403) return denied("forbidden", describeAnswer(answer), "Ask its operator for a token that may.");
  if (status >= 300 && status < 400) {
    const message = `${url} redirects to ${String(answer.headers.location).slice(0, MAX_QUOTE_LENGTH)}.`;
    return failed("redirected", message, "A redirect is never followed. If you trust that URL, use it instead.");
  }
  const hint = "Check the request, and that the URL is right.";
  return new KnirvError(KINDS[status] ?? "failed", "refused", describeAnswer(answer), hint, { details: { status } });
}

function retryAfterMs({ headers }: Answer, now: number): number | undefined {
  const text = String(headers["retry-after"]).trim();
  const wait = /^\d+$/.test(text) ? Number(text) * 1000 : Date.parse(text) - now;
  return Number.isNaN(wait) ? undefined : Math.max(wait, 0);
}

/** The outage that a status reports, if it reports one. An endpoint that answers 4xx works, so that never trips. */
export function outageIn(answer: Answer, now: number): Outage | undefined {
  const busy = answer.status === 429 || answer.status === 408;
  if (!busy && answer.status < 500) return undefined;
  const facts = { delivered: !busy, trips: !busy, retryAfterMs: retryAfterMs(answer, now) };
  const hint = facts.retryAfterMs ? `Try again in ${Math.ceil(facts.retryAfterMs / 1000)} s.` : "Try again later.";
  return new Outage(busy ? "rate_limited" : "server_error", describeAnswer(answer), { ...facts, hint });
}

/** A successful answer's JSON, checked against its schema. */
export function parseAnswer<Schema extends v.GenericSchema>(answer: Answer, schema: Schema): v.InferOutput<Schema> {
  if (!isOk(answer)) throw refusalOf(answer);
  const value = jsonOf(answer);
  if (value === undefined) throw badAnswer(answer.url, `it is not JSON of at most ${MAX_ANSWER_DEPTH} levels`);
  return parseShape(schema, value, (problem) => badAnswer(answer.url, problem));
}
