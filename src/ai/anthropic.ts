import { Anthropic } from "@anthropic-ai/sdk";
import { type Endpoint, type Piece, type Question, RETRIES } from "./model.js";

export async function* askAnthropic(
  { baseUrl, model, apiKey, fetch }: Endpoint,
  question: Question,
  signal: AbortSignal,
): AsyncGenerator<Piece> {
  // Given no key, the library would look for other credentials on the machine.
  const client = new Anthropic({
    baseURL: baseUrl,
    apiKey: apiKey ?? "none",
    fetch,
    maxRetries: RETRIES,
    logLevel: "off",
  });
  const { system, turns, maxTokens } = question;
  const request = { model, max_tokens: maxTokens, ...(system && { system }), stream: true } as const;
  for await (const event of await client.messages.create({ ...request, messages: [...turns] }, { signal })) {
    if (event.type === "content_block_delta" && event.delta.type === "text_delta") yield { text: event.delta.text };
    const reason = event.type === "message_delta" ? event.delta.stop_reason : null;
    if (reason)
      yield {
        stop: reason === "refusal" ? "refused" : ["end_turn", "stop_sequence"].includes(reason) ? "done" : "length",
      };
  }
}
