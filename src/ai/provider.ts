import { fetch as undiciFetch } from "undici";
import type { Context } from "../platform/context.js";
import { denied, invalid } from "../platform/errors.js";
import { AI_SETTINGS } from "../platform/setting-groups/ai.js";
import { getSetting } from "../platform/settings.js";
import { parseShape, rejectIn } from "../platform/shape.js";
import { dispatcherFor } from "../plugins/fetch/dispatcher.js";
import { type Endpoint, gatherReply, type Question, type Reply } from "./model.js";

const PROVIDERS = {
  anthropic: { url: "https://api.anthropic.com", urlVariable: "ANTHROPIC_BASE_URL", keyVariable: "ANTHROPIC_API_KEY" },
  openai: { url: "https://api.openai.com/v1", urlVariable: "OPENAI_BASE_URL", keyVariable: "OPENAI_API_KEY" },
  ollama: { url: "http://127.0.0.1:11434/v1", urlVariable: "OLLAMA_BASE_URL", keyVariable: "OLLAMA_API_KEY" },
};

const HOW_TO_SET =
  "Run `knirv config set ai.provider anthropic` (or openai, or ollama) and `knirv config set ai.model <name>`, and put the key in ANTHROPIC_API_KEY or OPENAI_API_KEY.";

export interface Provider {
  model: string;
  baseUrl: string;
  ask(question: Question): Promise<Reply>;
}

function chosenProvider(ctx: Context): keyof typeof PROVIDERS {
  const given = ctx.env.KNIRV_AI_PROVIDER || getSetting(ctx, "ai.provider");
  if (given === undefined) throw invalid("no_ai_provider", "No AI provider is set.", HOW_TO_SET);
  return parseShape(AI_SETTINGS["ai.provider"].schema, given, rejectIn("KNIRV_AI_PROVIDER", "bad_setting", HOW_TO_SET));
}

/** The model that the user chose. A key in the environment is not taken as that choice, since questions leave the machine. */
export function providerOf(ctx: Context, chosenModel?: string): Provider {
  const name = chosenProvider(ctx);
  const { url, urlVariable, keyVariable } = PROVIDERS[name];
  const model = chosenModel ?? (ctx.env.KNIRV_AI_MODEL || getSetting(ctx, "ai.model"));
  if (model === undefined)
    throw invalid("no_ai_model", "No model is set.", "Set one with: knirv config set ai.model <name>");
  const givenUrl = getSetting(ctx, "ai.baseUrl") ?? (ctx.env[urlVariable] || url);
  const baseUrl = parseShape(
    AI_SETTINGS["ai.baseUrl"].schema,
    givenUrl,
    rejectIn(urlVariable, "bad_setting", "Correct it."),
  );
  const apiKey = ctx.env[keyVariable]?.trim() || undefined;
  if (apiKey === undefined && name !== "ollama" && baseUrl === url) {
    throw denied("no_ai_key", `${baseUrl} needs an API key.`, `Put it in ${keyVariable}.`);
  }

  async function ask(question: Question): Promise<Reply> {
    const dispatcher = await dispatcherFor(ctx, new URL(baseUrl), true);
    // A redirect could carry the key to another host.
    const send = (input: string, init: object): Promise<unknown> =>
      undiciFetch(input, { ...init, dispatcher, redirect: "manual" });
    const endpoint: Endpoint = { baseUrl, model: model ?? "", apiKey, fetch: send as typeof fetch };
    const api =
      name === "anthropic" ? (await import("./anthropic.js")).askAnthropic : (await import("./openai.js")).askOpenAi;
    const progress = ctx.ui.progress(`Asking ${model}`, "bytes");
    return gatherReply(api, endpoint, question, ctx.signal, (length) => progress.update(length)).finally(() =>
      progress.finish(),
    );
  }
  return { model, baseUrl, ask };
}
