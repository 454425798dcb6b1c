// The tools that the conformance scenarios call, and a few for the gateway's own tests.
import { once } from "node:events";
import { setTimeout as sleep } from "node:timers/promises";
import { CLIENT_CAPABILITIES_META_KEY, inputRequired, ProtocolError } from "@modelcontextprotocol/server";
import { embedded, form, image, text, WATCHED } from "./content.js";

const SILENCE = "UklGRiQAAABXQVZFZm10IBAAAAABAAEAQB8AAEAfAAABAAgAZGF0YQAAAAA=";
const STRING = { type: "string" };

const say = (words) => ({ content: [text(words)] });
const roots = { method: "roots/list", params: {} };
const nameForm = form("What is your name?", { name: STRING });
const sample = (prompt) => ({
  method: "sampling/createMessage",
  params: { messages: [{ role: "user", content: text(prompt) }], maxTokens: 100 },
});

/** Asks until every question has an answer, and then repeats the answers. */
function asking(inputRequests, { inputResponses = {}, requestState }, state) {
  if (!Object.keys(inputRequests).every((key) => inputResponses[key]))
    return inputRequired({ inputRequests, requestState: state });
  if (requestState() !== state) throw new ProtocolError(-32602, "This is not the state that was sent.");
  return say(`${state ? "state-ok " : ""}${JSON.stringify(inputResponses)}`);
}

const titled = (...values) => values.map((value) => ({ const: value, title: value.toUpperCase() }));
const OPTIONS = ["option1", "option2", "option3"];

const ENUMS = {
  untitledSingle: { type: "string", enum: OPTIONS },
  titledSingle: { type: "string", oneOf: titled("value1", "value2") },
  legacyEnum: { type: "string", enum: ["opt1", "opt2"], enumNames: ["One", "Two"] },
  untitledMulti: { type: "array", items: { type: "string", enum: OPTIONS } },
  titledMulti: { type: "array", items: { anyOf: titled("value1", "value2") } },
};

const DEFAULTS = {
  name: { type: "string", default: "John Doe" },
  age: { type: "integer", default: 30 },
  score: { type: "number", default: 95.5 },
  status: { type: "string", enum: ["active", "inactive", "pending"], default: "active" },
  verified: { type: "boolean", default: true },
};

async function logging(_, request) {
  for (const step of ["Tool execution started", "Tool processing data", "Tool execution completed"]) {
    await request.log("info", step);
    await sleep(20);
  }
  return say("Logged.");
}

async function progress(_, { _meta, notify }) {
  for (const done of _meta?.progressToken === undefined ? [] : [0, 50, 100]) {
    const params = { progressToken: _meta.progressToken, progress: done, total: 100 };
    await notify({ method: "notifications/progress", params });
    await sleep(20);
  }
  return say("Done.");
}

function twoRounds(_, { inputResponses, requestState }) {
  if (requestState() === "second" && inputResponses?.step2) return say(JSON.stringify(inputResponses));
  if (requestState() === "first" && inputResponses?.step1)
    return inputRequired({
      inputRequests: { step2: form("Which colour?", { color: STRING }) },
      requestState: "second",
    });
  return inputRequired({ inputRequests: { step1: nameForm }, requestState: "first" });
}

function withinCapabilities(_, request) {
  const { sampling, elicitation } = request.envelope?.[CLIENT_CAPABILITIES_META_KEY] ?? {};
  return asking({ ...(sampling && { model: sample("Hello") }), ...(elicitation && { person: nameForm }) }, request);
}

let cancelled = 0;

async function untilCancelled(_, { log, signal }) {
  const aborted = once(signal, "abort");
  await log("info", "waiting");
  await aborted;
  return say(String(++cancelled));
}

/** Each takes the arguments, the request's context and the server. */
export const TOOLS = {
  test_simple_text: () => say("This is a simple text response for testing."),
  test_image_content: () => ({ content: [image] }),
  test_audio_content: () => ({ content: [{ type: "audio", data: SILENCE, mimeType: "audio/wav" }] }),
  test_embedded_resource: () => ({ content: [embedded("test://embedded-resource", "Embedded.")] }),
  test_multiple_content_types: () => ({ content: [text("Three kinds:"), image, embedded("test://mixed", "Mixed.")] }),
  test_error_handling: () => ({ ...say("This tool always fails."), isError: true }),
  test_tool_with_logging: logging,
  test_logging_tool: logging,
  test_tool_with_progress: progress,
  test_sampling: ({ prompt }, request) => asking({ answer: sample(prompt) }, request),
  test_elicitation: ({ message }, request) =>
    asking({ answer: form(message, { username: STRING, email: STRING }) }, request),
  test_elicitation_sep1034_defaults: (_, request) => asking({ answer: form("Check these.", DEFAULTS) }, request),
  test_elicitation_sep1330_enums: (_, request) => asking({ answer: form("Choose.", ENUMS) }, request),
  test_missing_capability: (_, request) => asking({ answer: sample("Hello") }, request),
  test_streaming_elicitation: (_, request) => asking({ answer: nameForm }, request),
  test_trigger_tool_change: (_, __, server) => server.sendToolListChanged().then(() => say("Sent.")),
  test_trigger_prompt_change: (_, __, server) => server.sendPromptListChanged().then(() => say("Sent.")),
  test_input_required_result_elicitation: (_, request) => asking({ user_name: nameForm }, request),
  test_input_required_result_sampling: (_, request) => asking({ capital_question: sample("A capital?") }, request),
  test_input_required_result_list_roots: (_, request) => asking({ client_roots: roots }, request),
  test_input_required_result_request_state: (_, request) => asking({ confirm: nameForm }, request, "kept"),
  test_input_required_result_tampered_state: (_, request) => asking({ confirm: nameForm }, request, "kept"),
  test_input_required_result_multiple_inputs: (_, request) =>
    asking({ user_name: nameForm, greeting: sample("Greet me"), client_roots: roots }, request, "kept"),
  test_input_required_result_multi_round: twoRounds,
  test_input_required_result_capabilities: withinCapabilities,

  "odd.name/here": () => ({ ...say("odd"), structuredContent: { odd: true }, extra: 1, _meta: { "x/y": 2 } }),
  touch_resource: (_, __, server) => server.sendResourceUpdated({ uri: WATCHED }).then(() => say("Sent.")),
  until_cancelled: untilCancelled,
  count_cancelled: () => say(String(cancelled)),
  process_id: () => say(String(process.pid)),
  crash: () => process.exit(3),
};
