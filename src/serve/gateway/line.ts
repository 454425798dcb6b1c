import { randomUUID } from "node:crypto";
import {
  CLIENT_CAPABILITIES_META_KEY,
  LOG_LEVEL_META_KEY,
  type LoggingLevel,
  type Server,
  type ServerContext,
} from "@modelcontextprotocol/server";
import { ELICITATION, type Question, type Questions, SAMPLING } from "../../mcp/hooks.js";
import { failed, messageOf } from "../../platform/errors.js";
import { getKey, isObject, type JsonObject, textOf } from "../../platform/json.js";
import { ANY_OBJECT } from "../../mcp/results.js";
import type { Line } from "./offer.js";

/** How long a person or a model has to answer. */
export const ANSWER_TIMEOUT_MS = 600_000;
const MISSING_CAPABILITY = -32_021;

const NEEDS: Record<string, string> = { [ELICITATION]: "elicitation", [SAMPLING]: "sampling", "roots/list": "roots" };

export function capabilitiesOf(server: Server, { mcpReq }: ServerContext): JsonObject {
  const declared =
    getKey(mcpReq.envelope as JsonObject, CLIENT_CAPABILITIES_META_KEY) ?? server.getClientCapabilities();
  return isObject(declared) ? declared : {};
}

/** Refuses, before anything waits for an answer, questions that the host has not said that it can answer. */
export function checkAnswerable(capabilities: JsonObject, questions: Questions): void {
  for (const { method } of Object.values(questions)) {
    const need = Object.hasOwn(NEEDS, method) ? NEEDS[method] : undefined;
    if (need !== undefined && capabilities[need]) continue;
    const message = `The server needs ${need ?? method}, which this host does not offer.`;
    const rpc = { code: MISSING_CAPABILITY, message, data: { requiredCapabilities: { [need ?? method]: {} } } };
    throw failed("no_answer", message, "Use another tool.", { details: { rpc } });
  }
}

/** The line of one request. Its `ask` sends requests, as only a host from before 2026 allows. */
export function lineOf(server: Server, request: ServerContext): Line {
  const { signal, envelope, _meta, notify, send, log } = request.mcpReq;
  const [capabilities, progressToken] = [capabilitiesOf(server, request), _meta?.progressToken];
  const ignore = (): undefined => undefined;

  async function askOne({ method, params = {} }: Question): Promise<JsonObject> {
    const whole = params.mode === "url" ? { elicitationId: randomUUID(), ...params } : params;
    return send({ method, params: whole }, ANY_OBJECT, { signal, timeout: ANSWER_TIMEOUT_MS }).catch(
      (cause: unknown) => {
        throw failed("no_answer", `The host did not answer ${method}: ${messageOf(cause)}`, "Make the call again.");
      },
    );
  }

  return {
    signal,
    capabilities,
    // An older host sets its level for the whole session, and the SDK filters by that.
    logLevel: envelope ? textOf(envelope as JsonObject, LOG_LEVEL_META_KEY) : "debug",
    progress:
      progressToken === undefined
        ? undefined
        : (params) =>
            void notify({ method: "notifications/progress", params: { ...params, progressToken } }).catch(ignore),
    log: (params) => void log(params.level as LoggingLevel, params.data, textOf(params, "logger")).catch(ignore),
    async ask(questions) {
      checkAnswerable(capabilities, questions);
      const answers = Object.entries(questions).map(async ([key, one]) => [key, await askOne(one)] as const);
      return Object.fromEntries(await Promise.all(answers));
    },
  };
}
