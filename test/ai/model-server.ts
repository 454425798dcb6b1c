import { json } from "node:stream/consumers";
import { webServer } from "../support/web.js";

export const API_KEY = "test-key-for-loopback";

/** A reply's text or JSON, or a function that answers in its own way. */
type Reply =
  string | object | ((response, events: (text: string, stop?: "done" | "length" | "refused") => string[]) => void);

const pieces = (text: string) => text.match(/[^]{1,24}/gu) ?? [];

/** Anthropic's Messages stream. */
function anthropicEvents(text: string, stop = "done") {
  const message = {
    id: "msg_1",
    type: "message",
    role: "assistant",
    content: [],
    model: "m",
    stop_reason: null,
    usage: { input_tokens: 1, output_tokens: 1 },
  };
  const reason = { done: "end_turn", length: "max_tokens", refused: "refusal" }[stop];
  return [
    { type: "message_start", message },
    { type: "content_block_start", index: 0, content_block: { type: "text", text: "" } },
    { type: "ping" },
    ...pieces(text).map((piece) => ({
      type: "content_block_delta",
      index: 0,
      delta: { type: "text_delta", text: piece },
    })),
    { type: "content_block_stop", index: 0 },
    { type: "message_delta", delta: { stop_reason: reason, stop_sequence: null }, usage: { output_tokens: 1 } },
    { type: "message_stop" },
  ].map((event) => `event: ${event.type}\ndata: ${JSON.stringify(event)}\n\n`);
}

/** OpenAI's Chat Completions stream. */
function openAiEvents(text: string, stop = "done") {
  const chunk = (delta: object, reason = null) =>
    JSON.stringify({
      id: "chatcmpl-1",
      object: "chat.completion.chunk",
      created: 1,
      model: "m",
      choices: [{ index: 0, delta, finish_reason: reason }],
    });
  const reason = { done: "stop", length: "length", refused: "content_filter" }[stop];
  const chunks = [
    chunk({ role: "assistant", content: "" }),
    ...pieces(text).map((content) => chunk({ content })),
    chunk({}, reason),
    "[DONE]",
  ];
  return chunks.map((data) => `data: ${data}\n\n`);
}

const APIS = {
  anthropic: { base: "", path: "/v1/messages", events: anthropicEvents },
  openai: { base: "/v1", path: "/v1/chat/completions", events: openAiEvents },
  ollama: { base: "/v1", path: "/v1/chat/completions", events: openAiEvents },
};

export function stream(response, events: string[]): void {
  response.writeHead(200, { "content-type": "text/event-stream" });
  for (const event of events) response.write(event);
  response.end();
}

export function httpError(status: number, message = "No") {
  return (response) => {
    response.writeHead(status, { "content-type": "application/json", "retry-after-ms": "1" });
    response.end(JSON.stringify({ type: "error", error: { type: "some_error", message } }));
  };
}

/** A stand-in for a provider, on loopback. It gives `replies` in turn, and then the last again. `env` points knirv at it. */
export async function modelServer(replies: Reply[], provider: keyof typeof APIS = "openai") {
  const { base, path, events } = APIS[provider];
  const bodies = [];
  const server = await webServer(async (request, response) => {
    if (request.method !== "POST" || request.url !== path) return httpError(404)(response);
    const reply = replies[Math.min(bodies.push(await json(request)), replies.length) - 1];
    if (typeof reply === "function") return reply(response, events);
    return stream(response, events(typeof reply === "string" ? reply : JSON.stringify(reply)));
  });
  const name = provider.toUpperCase();
  const key = provider === "ollama" ? {} : { [`${name}_API_KEY`]: API_KEY };
  const env = {
    KNIRV_AI_PROVIDER: provider,
    KNIRV_AI_MODEL: "test-model",
    [`${name}_BASE_URL`]: server.url + base,
    ...key,
  };
  return {
    ...server,
    bodies,
    env,
    sent: () => JSON.stringify(bodies),
    lastTurn: () => bodies.at(-1).messages.at(-1).content,
  };
}
