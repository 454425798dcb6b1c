import { denied, failed, interrupted, invalid, KnirvError, messageOf, unreachable } from "../platform/errors.js";
import { formatBytes, MIB } from "../platform/limits.js";

const MAX_REPLY_BYTES = MIB;
/** For the whole reply, with its retries. */
const REPLY_TIMEOUT_MS = 10 * 60_000;
/** After a 429, a 5xx or a lost connection. The libraries wait as Retry-After says. */
export const RETRIES = 2;

export interface Turn {
  role: "user" | "assistant";
  content: string;
}

export interface Question {
  system: string | undefined;
  turns: readonly Turn[];
  maxTokens: number;
}

export interface Reply {
  text: string;
  /** It stopped at `maxTokens`. */
  truncated: boolean;
}

export interface Endpoint {
  baseUrl: string;
  model: string;
  apiKey: string | undefined;
  fetch: typeof fetch;
}

/** A piece of a reply, or the reason that it ended. */
export type Piece = { text: string } | { stop: "done" | "length" | "refused" };

export type Api = (endpoint: Endpoint, question: Question, signal: AbortSignal) => AsyncIterable<Piece>;

function badReply(problem: string): KnirvError {
  return failed(
    "bad_reply",
    `The model's reply ${problem}.`,
    "Try again. If it repeats, check ai.provider and ai.baseUrl.",
  );
}

/** Both libraries give an HTTP failure a `status`. A provider's message may quote the key, so that is taken out. */
function explain(error: unknown, { baseUrl, model, apiKey }: Endpoint): KnirvError {
  if (error instanceof KnirvError) return error;
  const status = error instanceof Error && "status" in error ? error.status : undefined;
  const said = (apiKey ? messageOf(error).replaceAll(apiKey, "…") : messageOf(error)).slice(0, 300);
  if (status === 401 || status === 403)
    return denied("ai_unauthorized", `${baseUrl} refused the API key.`, "Check the key's variable.");
  if (status === 429)
    return unreachable("ai_rate_limited", `${baseUrl} is limiting requests: ${said}`, "Try again later.");
  if (typeof status === "number" && status < 500) {
    return invalid(
      "ai_refused",
      `${baseUrl} refused the request: ${said}`,
      `Check that it has a model "${model}", and check ai.baseUrl.`,
    );
  }
  if (error instanceof SyntaxError || (error instanceof TypeError && error.cause === undefined))
    return badReply("is malformed");
  return unreachable("ai_unreachable", `${baseUrl} gave no reply: ${said}`, "Check that it is running, and try again.");
}

/** Gathers a streamed reply. One that ends without saying why was cut off, and is never taken for whole. */
export async function gatherReply(
  api: Api,
  endpoint: Endpoint,
  question: Question,
  interruption: AbortSignal,
  onText?: (length: number) => void,
): Promise<Reply> {
  const signal = AbortSignal.any([interruption, AbortSignal.timeout(REPLY_TIMEOUT_MS)]);
  let text = "";
  try {
    for await (const piece of api(endpoint, question, signal)) {
      if ("stop" in piece) {
        if (piece.stop === "refused")
          throw failed("ai_declined", "The model declined to answer.", "Put it another way.");
        return { text, truncated: piece.stop === "length" };
      }
      text += piece.text;
      if (text.length > MAX_REPLY_BYTES) throw badReply(`is longer than ${formatBytes(MAX_REPLY_BYTES)}`);
      onText?.(text.length);
    }
  } catch (error) {
    throw interruption.aborted ? interrupted() : explain(error, endpoint);
  }
  throw interruption.aborted ? interrupted() : badReply("was cut off");
}
