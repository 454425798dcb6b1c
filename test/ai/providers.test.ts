import { describe, expect, test } from "vitest";
import { providerOf } from "../../src/ai/provider.js";
import { sample } from "../../src/sdk/ai/sampling.js";
import { contextFor } from "../support/context.js";
import { refusal } from "../support/market.js";
import { thrown } from "../support/thrown.js";
import { webServer } from "../support/web.js";
import { API_KEY, httpError, modelServer, stream } from "./model-server.js";

const QUESTION = { system: "Be brief.", turns: [{ role: "user", content: "Hello?" }], maxTokens: 50 } as const;
const LONG = "A reply of several pieces, with 日本語 and 🙂 in it.";

describe.for(["anthropic", "openai", "ollama"] as const)("%s", (name) => {
  async function asking(replies, overrides = {}) {
    const server = await modelServer(replies, name);
    return { server, ask: () => providerOf(contextFor(undefined, { env: server.env, ...overrides })).ask(QUESTION) };
  }

  test("a request has the documented form, and its streamed reply is gathered", async () => {
    const { server, ask } = await asking([LONG]);
    expect(await ask()).toEqual({ text: LONG, truncated: false });
    const common = { model: "test-model", max_tokens: 50, stream: true };
    const [body, headers] = {
      anthropic: [
        { system: "Be brief.", messages: QUESTION.turns },
        { authorization: `Bearer ${API_KEY}`, "anthropic-version": expect.stringMatching(/^\d{4}-\d\d-\d\d$/) },
      ],
      openai: [
        { messages: [{ role: "system", content: "Be brief." }, ...QUESTION.turns] },
        { authorization: `Bearer ${API_KEY}` },
      ],
    }[name === "ollama" ? "openai" : name];
    expect(server.bodies).toEqual([{ ...common, ...body }]);
    expect(server.requests[0].headers).toMatchObject(name === "ollama" ? { authorization: "Bearer none" } : headers);
  });

  test("a 429 is tried again, twice at most", async () => {
    expect((await (await asking([httpError(429), httpError(429), "At last"])).ask()).text).toBe("At last");
    const { server, ask } = await asking([httpError(429)]);
    expect(await refusal(ask())).toMatchObject({ kind: "unreachable", code: "ai_rate_limited" });
    expect(server.bodies).toHaveLength(3);
  });

  test("a reply that reached its limit says so", async () => {
    const { ask } = await asking([(response, events) => stream(response, events("Half", "length"))]);
    expect(await ask()).toEqual({ text: "Half", truncated: true });
  });

  test.for([
    ["a stream that ends early", (response, events) => stream(response, events(LONG).slice(0, -2)), "bad_reply"],
    [
      "a connection that drops",
      (response, events) => response.write(events(LONG)[0], () => response.destroy()),
      "ai_unreachable",
    ],
    [
      "an event that is not JSON",
      (response) => stream(response, ["event: content_block_delta\ndata: {oops\n\n"]),
      "bad_reply",
    ],
    [
      "an event of another shape",
      (response) => stream(response, ['event: content_block_delta\ndata: {"type":"content_block_delta"}\n\n']),
      "bad_reply",
    ],
    ["a web page", (response) => response.end("<html>Sign in</html>"), "bad_reply"],
    [
      "an error within the stream",
      (response) => stream(response, ['event: error\ndata: {"error":{"message":"Overloaded"}}\n\n']),
      "ai_unreachable",
    ],
    ["a refusal", (response, events) => stream(response, events("", "refused")), "ai_declined"],
    ["a wrong key", httpError(401), "ai_unauthorized"],
    ["an unknown model", httpError(404), "ai_refused"],
    ["a server's error", httpError(500), "ai_unreachable"],
  ])("%s is no reply", async ([, reply, code]) => {
    expect(await refusal((await asking([reply])).ask())).toMatchObject({ code });
  });

  test("a redirect is not followed", async () => {
    const elsewhere = await webServer((_, response) => response.end());
    const { ask } = await asking([(response) => response.writeHead(307, { location: elsewhere.url }).end()]);
    expect(await refusal(ask())).toMatchObject({ code: "ai_refused" });
    expect(elsewhere.requests).toEqual([]);
  });

  test("an interruption ends the wait", async () => {
    const stop = new AbortController();
    const { ask } = await asking([(response, events) => response.write(events(LONG)[0], () => stop.abort())], {
      signal: stop.signal,
    });
    expect(await refusal(ask())).toMatchObject({ kind: "interrupted" });
  });
});

test("a key that the provider quotes stays out of the error", async () => {
  const { env } = await modelServer([httpError(400, `${API_KEY} has no credit`)]);
  const { message } = await refusal(providerOf(contextFor(undefined, { env })).ask(QUESTION));
  expect(message).toMatch(/refused the request: 400 … has no credit$/);
});

test("what is not set up is named, and a key alone chooses no provider", () => {
  const problem = (env) => thrown(() => providerOf(contextFor(undefined, { env })));
  expect(problem({ OPENAI_API_KEY: API_KEY })).toMatchObject({
    code: "no_ai_provider",
    hint: expect.stringContaining("knirv config set ai.provider"),
  });
  expect(problem({ KNIRV_AI_PROVIDER: "openai" }).code).toBe("no_ai_model");
  expect(problem({ KNIRV_AI_PROVIDER: "anthropic", KNIRV_AI_MODEL: "m" }).hint).toBe("Put it in ANTHROPIC_API_KEY.");
  expect(problem({ KNIRV_AI_PROVIDER: "oracle" }).code).toBe("bad_setting");
});

test("a server's sampling request is shown, needs consent, is capped, and loses its secrets", async () => {
  const server = await modelServer(["Paris"]);
  const params = {
    maxTokens: 1e9,
    messages: [{ role: "user", content: { type: "text", text: "Capital of France? token=abc123xyz" } }],
  };
  const ctx = contextFor(undefined, { env: server.env });
  expect(await refusal(sample(ctx, "atlas", params))).toMatchObject({ code: "consent_required" });
  expect([ctx.said, server.bodies]).toEqual([["atlas asks the model:\nCapital of France? token=<hidden-1>"], []]);

  const willing = { ...ctx, choices: { yes: true } };
  expect(await sample(willing, "atlas", params)).toEqual({
    role: "assistant",
    content: { type: "text", text: "Paris" },
    model: "test-model",
    stopReason: "endTurn",
  });
  expect(server.bodies).toMatchObject([
    { max_tokens: 4096, messages: [{ content: "Capital of France? token=<hidden-1>" }] },
  ]);
  const picture = { messages: [{ role: "user", content: { type: "image", data: "", mimeType: "image/png" } }] };
  expect(await refusal(sample(willing, "atlas", picture))).toMatchObject({ code: "bad_sampling" });
});
