import type { Turn } from "../../ai/model.js";
import { providerOf } from "../../ai/provider.js";
import type { Context } from "../../platform/context.js";
import { failed, invalid, KnirvError } from "../../platform/errors.js";
import type { Json } from "../../platform/json.js";
import { formatBytes, KIB } from "../../platform/limits.js";
import { parseJson } from "../../platform/parse-json.js";
import { createMask, type Mask } from "../../wallet/mask.js";

export const MAX_REQUEST_CHARACTERS = 64 * KIB;
const MAX_ATTEMPTS = 10;
const DEFAULT_ATTEMPTS = 3;
const MAX_FEEDBACK_CHARACTERS = 4000;

export interface ModelChoices {
  /** In place of the `ai.model` setting. */
  model?: string | undefined;
  /** How many replies the model gets to be right in. */
  attempts?: number | undefined;
}

interface Conversation<Result> extends ModelChoices {
  /** Ours, and sent as it is. It is asked for once there is known to be a provider. */
  system(): string | Promise<string>;
  /** The user's, and sent with its secrets hidden. */
  request: string;
  maxTokens: number;
  /** Takes a reply, or throws a `KnirvError` of kind `invalid`, which the model is told so that it can try again. */
  accept(reply: Json, mask: Mask): Result | Promise<Result>;
}

export function wrongReply(problem: string): KnirvError {
  return invalid("wrong_reply", problem, "");
}

export async function maskOf(ctx: Context): Promise<Mask> {
  return createMask(ctx.env, [await ctx.givenPassword()]);
}

/** Models like to put JSON in a code fence, after some words or their thinking. */
function jsonIn(text: string): Json {
  const answer = text.replace(/^\s*<think>[^]*?<\/think>/, "");
  const [start, end] = [answer.indexOf("{"), answer.lastIndexOf("}")];
  if (start < 0 || end < start) throw wrongReply("The reply holds no JSON object.");
  return parseJson(answer.slice(start, end + 1), "The reply");
}

function checkRequest({
  request,
  attempts = DEFAULT_ATTEMPTS,
}: Pick<Conversation<unknown>, "request" | "attempts">): number {
  if (request.trim() === "") throw invalid("empty_request", "The request is empty.", "Say what you want, in quotes.");
  if (request.length > MAX_REQUEST_CHARACTERS) {
    throw invalid(
      "input_too_large",
      `The request is longer than ${formatBytes(MAX_REQUEST_CHARACTERS)}.`,
      "Shorten it.",
    );
  }
  if (attempts >= 1 && attempts <= MAX_ATTEMPTS) return attempts;
  throw invalid("bad_number", `The attempts are from 1 to ${MAX_ATTEMPTS}.`, "Change --attempts.");
}

/** Asks for a JSON reply until one is accepted, telling the model what was wrong with each. */
export async function converse<Result>(
  ctx: Context,
  conversation: Conversation<Result>,
): Promise<Result & { attempts: number; model: string }> {
  const { maxTokens } = conversation;
  const most = checkRequest(conversation);
  const [provider, mask] = [providerOf(ctx, conversation.model), await maskOf(ctx)];
  const system = await conversation.system();
  const turns: Turn[] = [{ role: "user", content: mask.hide(conversation.request) }];
  for (let attempts = 1; ; attempts++) {
    const { text, truncated } = await provider.ask({ system, turns, maxTokens });
    try {
      if (truncated) throw wrongReply("The reply was too long, and was cut off.");
      return { ...(await conversation.accept(jsonIn(text), mask)), attempts, model: provider.model };
    } catch (error) {
      if (!(error instanceof KnirvError) || error.kind !== "invalid") throw error;
      const problem = error.message.slice(0, MAX_FEEDBACK_CHARACTERS);
      if (attempts >= most) {
        const message = `${provider.model} gave no usable answer in ${most} ${most === 1 ? "attempt" : "attempts"}. ${problem}`;
        throw failed(
          "ai_failed",
          message,
          "Nothing was written or run. Say more exactly what you want, or try another --model.",
        );
      }
      ctx.ui.notice(`Attempt ${attempts} of ${most} was not right: ${problem.split("\n")[0]}`);
      const feedback = mask.hide(`${problem} ${error.hint}`.trim());
      turns.push(
        { role: "assistant", content: text.trim() || "…" },
        { role: "user", content: `${feedback}\nReply again with the whole JSON object.` },
      );
    }
  }
}
