// A host of the 2026 protocol cannot be asked anything while its request is open. The request ends with
// `input_required`, and the host repeats it with the answers. Here the call keeps running in between, under its
// one record, and each repeat joins it again.
import { ProtocolError, ProtocolErrorCode } from "@modelcontextprotocol/server";
import type { Answers, Questions } from "../../mcp/hooks.js";
import type { Context } from "../../platform/context.js";
import { failed } from "../../platform/errors.js";
import type { JsonObject } from "../../platform/json.js";
import { ANSWER_TIMEOUT_MS, checkAnswerable } from "./line.js";
import type { Line } from "./offer.js";

const MAX_WAITING_CALLS = 1000;

interface Asked {
  questions: Questions;
  answers: Answers;
  resolve(answers: Answers): void;
}

interface Running {
  /** Who made the call and what it was. A repeat must be the same. */
  fingerprint: string;
  line: Line;
  stop: AbortController;
  asked: Asked[];
  onAsked(): void;
  result?: Promise<JsonObject>;
}

export interface Round {
  fingerprint(): string;
  line: Line;
  state: unknown;
  answers: Answers | undefined;
}

export type Rounds = (round: Round, start: (line: Line) => Promise<JsonObject>) => Promise<JsonObject>;

function unanswered({ questions, answers }: Asked): Questions {
  return Object.fromEntries(Object.entries(questions).filter(([key]) => !Object.hasOwn(answers, key)));
}

/** The line as the call sees it: whichever request of the host is open now. */
function relayOf(call: Running): Line {
  const { signal } = call.stop;
  return {
    ...call.line,
    signal,
    progress: call.line.progress && ((params) => call.line.progress?.(params)),
    log: (params) => call.line.log(params),
    ask: (questions) =>
      new Promise((resolve, reject) => {
        signal.throwIfAborted();
        checkAnswerable(call.line.capabilities, questions);
        signal.addEventListener("abort", () => reject(signal.reason), { once: true });
        call.asked.push({ questions, answers: {}, resolve });
        call.onAsked();
      }),
  };
}

function takeAnswers(call: Running, given: Answers): void {
  const [asked] = call.asked;
  if (!asked) return;
  const wanted = Object.entries(given).filter(([key]) => Object.hasOwn(asked.questions, key));
  asked.answers = { ...asked.answers, ...Object.fromEntries(wanted) };
  if (Object.keys(unanswered(asked)).length === 0) call.asked.shift()?.resolve(asked.answers);
}

export function createRounds(ctx: Context): Rounds {
  const waiting = new Map<string, { call: Running; timer: NodeJS.Timeout }>();

  function abandon(state: string): void {
    const reason = failed("no_answer", "The host did not answer the server's question.", "Make the call again.");
    clearTimeout(waiting.get(state)?.timer);
    waiting.get(state)?.call.stop.abort(reason);
    waiting.delete(state);
  }
  ctx.signal.addEventListener("abort", () => [...waiting.keys()].forEach(abandon), { once: true });

  function park(call: Running, asked: Asked): JsonObject {
    const [oldest] = waiting.keys();
    if (oldest !== undefined && waiting.size >= MAX_WAITING_CALLS) abandon(oldest);
    const requestState = Buffer.from(ctx.random(24)).toString("base64url");
    waiting.set(requestState, { call, timer: setTimeout(abandon, ANSWER_TIMEOUT_MS, requestState).unref() });
    return { resultType: "input_required", inputRequests: unanswered(asked), requestState };
  }

  function resume({ state, fingerprint, line, answers }: Round): Running {
    const found = typeof state === "string" ? waiting.get(state) : undefined;
    if (found?.call.fingerprint !== fingerprint()) {
      const message = "This requestState is unknown, used or expired. Make the call again without it.";
      throw new ProtocolError(ProtocolErrorCode.InvalidParams, message, { reason: "invalid_request_state" });
    }
    clearTimeout(found.timer);
    waiting.delete(state as string);
    found.call.line = line;
    takeAnswers(found.call, answers ?? {});
    return found.call;
  }

  return async (round, start) => {
    const { line } = round;
    line.signal.throwIfAborted();
    const call: Running =
      round.state === undefined
        ? { fingerprint: "", line, stop: new AbortController(), asked: [], onAsked() {} }
        : resume(round);
    const cancel = (): void => call.stop.abort(line.signal.reason);
    line.signal.addEventListener("abort", cancel);
    try {
      const asking = new Promise<undefined>((resolve) => {
        call.onAsked = () => resolve(undefined);
        if (call.asked.length > 0) call.onAsked();
      });
      call.result ??= start(relayOf(call));
      const result = await Promise.race([call.result, asking]);
      const [asked] = call.asked;
      if (result || !asked) return await call.result;
      call.fingerprint ||= round.fingerprint();
      return park(call, asked);
    } finally {
      line.signal.removeEventListener("abort", cancel);
    }
  };
}
