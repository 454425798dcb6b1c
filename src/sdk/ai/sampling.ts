import * as v from "valibot";
import { providerOf } from "../../ai/provider.js";
import { requireConsent } from "../../platform/consent.js";
import type { Context } from "../../platform/context.js";
import { invalid } from "../../platform/errors.js";
import { parseShape } from "../../platform/shape.js";
import { maskOf, MAX_REQUEST_CHARACTERS } from "./converse.js";

const MAX_SAMPLED_TOKENS = 4096;
const PREVIEW_CHARACTERS = 2000;

const TextSchema = v.pipe(
  v.object({ type: v.literal("text"), text: v.string() }),
  v.transform(({ text }) => text),
);

const RequestSchema = v.object({
  systemPrompt: v.optional(v.string()),
  maxTokens: v.optional(v.pipe(v.number(), v.minValue(1)), MAX_SAMPLED_TOKENS),
  messages: v.pipe(
    v.array(
      v.object({
        role: v.picklist(["user", "assistant"]),
        content: v.union(
          [
            TextSchema,
            v.pipe(
              v.array(TextSchema),
              v.transform((texts) => texts.join("\n")),
            ),
          ],
          "must be text",
        ),
      }),
    ),
    v.minLength(1),
  ),
});

export interface Sample {
  role: "assistant";
  content: { type: "text"; text: string };
  model: string;
  stopReason: "endTurn" | "maxTokens";
}

/** Answers a server's `sampling/createMessage` with the user's model, once the user has seen the request and agreed. */
export async function sample(ctx: Context, server: string, params: unknown): Promise<Sample> {
  const reject = (problem: string): ReturnType<typeof invalid> =>
    invalid("bad_sampling", `${server} asked for a model's reply, but ${problem}.`, "Tell its author.");
  const { systemPrompt, messages, maxTokens: wanted } = parseShape(RequestSchema, params, reject);
  const whole = [systemPrompt ?? [], messages.map(({ content }) => content)].flat().join("\n");
  if (whole.length > MAX_REQUEST_CHARACTERS) throw reject("its request is too long");
  const [provider, mask] = [providerOf(ctx), await maskOf(ctx)];
  const maxTokens = Math.min(Math.floor(wanted), MAX_SAMPLED_TOKENS);

  const rest = whole.length > PREVIEW_CHARACTERS ? `… and ${whole.length - PREVIEW_CHARACTERS} more characters` : "";
  ctx.ui.notice(`${server} asks the model:\n${mask.hide(whole).slice(0, PREVIEW_CHARACTERS)}${rest}`);
  await requireConsent(ctx, `let ${server} have up to ${maxTokens} tokens of reply from ${provider.model}`);
  const turns = messages.map(({ role, content }) => ({ role, content: mask.hide(content) }));
  const { text, truncated } = await provider.ask({ system: systemPrompt && mask.hide(systemPrompt), turns, maxTokens });
  return {
    role: "assistant",
    content: { type: "text", text },
    model: provider.model,
    stopReason: truncated ? "maxTokens" : "endTurn",
  };
}
