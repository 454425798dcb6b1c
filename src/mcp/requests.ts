import {
  type CallToolRequest,
  CLIENT_CAPABILITIES_META_KEY,
  type Client,
  LOG_LEVEL_META_KEY,
  RELATED_TASK_META_KEY,
  type RequestOptions,
  SERVER_INFO_META_KEY,
  type Tool,
} from "@modelcontextprotocol/client";
import { setTimeout as sleep } from "node:timers/promises";
import { onAbort, unlessAborted } from "../platform/async.js";
import { failed, type KnirvError } from "../platform/errors.js";
import { isObject, type JsonObject } from "../platform/json.js";
import type { Answers, Hooks, Question, Questions } from "./hooks.js";
import { ANY_OBJECT } from "./results.js";
import { callAsTask, needsTask } from "./tasks.js";

const MAX_ROUNDS = 32;
/** The pause before repeating a request that was answered with only a state. */
const PACE_MS = 250;
const NEVER_MS = 2 ** 31 - 1;

export interface RequestTerms {
  signal?: AbortSignal | undefined;
  /** The time spent waiting for answers to the server's questions does not count. */
  timeoutMs: number;
  hooks?: Hooks | undefined;
  /** The definition of the tool that is called, which can ask for a task, or for arguments in headers. */
  tool?: JsonObject | undefined;
}

/** A request under way. */
interface Active {
  hooks: Hooks;
  ask(questions: Questions): Promise<Answers>;
}

export interface Requests {
  send(client: Client, method: string, params: JsonObject, terms: RequestTerms): Promise<JsonObject>;
  /** The call that a server's unlabelled question or log line belongs to: the one that it heard from last. */
  latest(): Active | undefined;
  idle(): Promise<void>;
}

function timedOut(name: string, method: string, timeoutMs: number): KnirvError {
  return failed("timeout", `${name} did not answer ${method} within ${timeoutMs / 1000} s.`, "Raise --timeout.");
}

export function usesHeaders(tool: JsonObject | undefined): boolean {
  return JSON.stringify(tool?.inputSchema ?? null).includes('"x-mcp-header"');
}

/** Drops a 2026 server's stamp and a task's id, so that a result hashes the same however it was fetched. */
function unstamped({ _meta: given, ...result }: JsonObject): JsonObject {
  const { [SERVER_INFO_META_KEY]: _stamp, [RELATED_TASK_META_KEY]: _task, ...meta } = isObject(given) ? given : {};
  return Object.keys(meta).length > 0 ? { ...result, _meta: meta } : result;
}

/** A 2026 server asks by ending the request, which is then repeated with the answers. */
async function inRounds(
  name: string,
  leg: (more: JsonObject) => Promise<JsonObject>,
  ask: Active["ask"],
): Promise<JsonObject> {
  let more: JsonObject = {};
  for (let round = 0; round < MAX_ROUNDS; round++) {
    const result = await leg(more);
    if (result.resultType !== "input_required") return unstamped(result);
    const { inputRequests, requestState } = result;
    const questions = (isObject(inputRequests) ? inputRequests : {}) as unknown as Record<string, Question>;
    const inputResponses = Object.keys(questions).length > 0 ? await ask(questions) : await sleep(PACE_MS, undefined);
    more = { ...(inputResponses && { inputResponses }), ...(requestState !== undefined && { requestState }) };
  }
  throw failed("too_many_rounds", `${name} asked for input more than ${MAX_ROUNDS} times.`, "Tell its author.");
}

export function createRequests(name: string): Requests {
  const active = new Set<Active>();

  async function send(client: Client, method: string, params: JsonObject, terms: RequestTerms): Promise<JsonObject> {
    const { hooks, timeoutMs, tool } = terms;
    const stop = new AbortController();
    const unlink = onAbort([terms.signal], (reason) => stop.abort(reason));
    let [left, since, waits] = [timeoutMs, performance.now(), 0];
    const startClock = (): NodeJS.Timeout => setTimeout(() => stop.abort(timedOut(name, method, timeoutMs)), left);
    let clock = startClock();

    async function ask(questions: Questions): Promise<Answers> {
      if (!hooks) throw failed("no_answer", `${name} asked for input where nobody can give it.`, "Tell its author.");
      if (waits++ === 0) left -= performance.now() - since;
      clearTimeout(clock);
      try {
        return await unlessAborted(stop.signal, hooks.ask(questions));
      } finally {
        if (call && active.delete(call)) {
          active.add(call);
          if (--waits === 0) [since, clock] = [performance.now(), startClock()];
        }
      }
    }

    const call = hooks && { hooks, ask };
    const onprogress = hooks?.progress as RequestOptions["onprogress"];
    const options = { signal: stop.signal, timeout: NEVER_MS, onprogress, allowInputRequired: true };
    const leg = (whole: JsonObject): Promise<JsonObject> => {
      if (call) active.add(call);
      if (needsTask(tool) && client.getProtocolEra() !== "modern")
        return callAsTask(client, whole, options).then(unstamped);
      if (!usesHeaders(tool)) return client.request({ method, params: whole }, ANY_OBJECT, options);
      const toolDefinition = { ...tool, outputSchema: undefined } as unknown as Tool;
      const given = whole as CallToolRequest["params"];
      return client.callTool(given, { ...options, toolDefinition }) as Promise<unknown> as Promise<JsonObject>;
    };
    try {
      if (client.getProtocolEra() !== "modern") return await (hooks?.inTurn?.(() => leg(params)) ?? leg(params));
      const envelope = hooks && {
        [CLIENT_CAPABILITIES_META_KEY]: hooks.capabilities,
        ...(hooks.logLevel !== undefined && { [LOG_LEVEL_META_KEY]: hooks.logLevel }),
      };
      const meta = { ...(isObject(params._meta) && params._meta), ...envelope };
      return await inRounds(name, (more) => leg({ ...params, ...more, _meta: meta }), ask);
    } catch (error) {
      throw stop.signal.aborted ? stop.signal.reason : error;
    } finally {
      if (call) active.delete(call);
      clearTimeout(clock);
      unlink();
    }
  }

  const underWay = new Set<Promise<unknown>>();
  return {
    send(...given) {
      const request = send(...given).finally(() => underWay.delete(request));
      underWay.add(request);
      return request;
    },
    latest: () => [...active].at(-1),
    async idle() {
      while (underWay.size > 0) await Promise.allSettled(underWay);
    },
  };
}
