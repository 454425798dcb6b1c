import { OpenAI } from "openai";
import { type Endpoint, type Piece, type Question, RETRIES } from "./model.js";

/** Chat Completions, which Ollama and most other servers also speak. */
export async function* askOpenAi(
  { baseUrl, model, apiKey, fetch }: Endpoint,
  question: Question,
  signal: AbortSignal,
): AsyncGenerator<Piece> {
  const client = new OpenAI({
    baseURL: baseUrl,
    apiKey: apiKey ?? "none",
    fetch,
    maxRetries: RETRIES,
    logLevel: "off",
  });
  const { system, turns, maxTokens } = question;
  const messages = [...(system ? [{ role: "system" as const, content: system }] : []), ...turns];
  // OpenAI's newer models refuse the older name, which is the only one that many other servers know.
  const limit =
    new URL(baseUrl).hostname === "api.openai.com" ? { max_completion_tokens: maxTokens } : { max_tokens: maxTokens };
  for await (const chunk of await client.chat.completions.create(
    { model, messages, ...limit, stream: true },
    { signal },
  )) {
    const [choice] = chunk.choices;
    if (choice?.delta?.content) yield { text: choice.delta.content };
    const reason = choice?.finish_reason;
    if (reason) yield { stop: reason === "content_filter" ? "refused" : reason === "length" ? "length" : "done" };
  }
}
