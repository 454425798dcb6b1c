// Plain MCP requests, which touch no ledger.
import { resolveServer, type Server } from "../../mcp/config/resolve.js";
import { connect } from "../../mcp/connect.js";
import type { Connection } from "../../mcp/connection.js";
import { readNotes } from "../../mcp/notebook.js";
import type { ListKind } from "../../mcp/paging.js";
import type { RequestTerms } from "../../mcp/requests.js";
import type { Context } from "../../platform/context.js";
import { codeOf, invalid, notFound } from "../../platform/errors.js";
import { isObject, type Json, type JsonObject } from "../../platform/json.js";
import { didYouMean } from "../../platform/suggest.js";
import { buildInput, type InputParts, usageOf } from "../calls/input.js";
import { limitsOf } from "../calls/limits.js";
import { attended } from "./attend.js";
import { promptSchemaOf } from "./items.js";

export interface ServerRequest {
  /** A configured server's name, or a URL. */
  server: string;
  /** For the server to start, and for each request. */
  timeoutMs?: number | undefined;
  /** What to answer if the server asks for input. Its defaults fill the rest. */
  answers?: Json | undefined;
}

async function open(ctx: Context, request: ServerRequest): Promise<[Connection, RequestTerms, Server]> {
  const [{ timeoutMs }, server] = [request, await resolveServer(ctx, request.server)];
  const terms = { signal: ctx.signal, timeoutMs: limitsOf(ctx, { timeoutMs }).timeoutMs };
  return [await connect(ctx, server, { timeoutMs }), terms, server];
}

export async function listItems(ctx: Context, kind: ListKind, request: ServerRequest): Promise<JsonObject[]> {
  const [connection, terms] = await open(ctx, request);
  return connection.list(kind, terms);
}

function named(items: readonly JsonObject[], noun: "tool" | "prompt", name: string, server: string): JsonObject {
  const found = items.find((item) => item.name === name);
  if (found) return found;
  const names = items.map((item) => item.name as string);
  const hint = didYouMean(name, names, `See what it has: knirv mcp ${noun}s ${server}`);
  throw notFound(`${noun}_not_found`, `${server} has no ${noun} "${name}".`, hint);
}

/** Only what is missing is caught here. The server is the judge of the rest of its own schema. */
function argumentsFor(name: string, parts: InputParts, schema: JsonObject): JsonObject {
  const input = buildInput(parts, schema);
  if (!isObject(input)) throw invalid("bad_input", `The input of ${name} must be a JSON object.`, usageOf(schema));
  const missing = [schema.required].flat().find((key) => typeof key === "string" && !Object.hasOwn(input, key));
  if (missing === undefined) return input;
  throw invalid(
    "bad_input",
    `The input does not fit ${name}: ${JSON.stringify(missing)} is required.`,
    usageOf(schema),
  );
}

export async function describeTool(ctx: Context, request: ServerRequest & { tool: string }): Promise<JsonObject> {
  return named(await listItems(ctx, "tools", request), "tool", request.tool, request.server);
}

function schemaOf({ inputSchema }: JsonObject): JsonObject {
  return isObject(inputSchema) ? inputSchema : {};
}

/**
 * Listing its tools can take a server longer than the call does. So the tool as it was last listed will do, if its
 * schema changes nothing about these arguments: then not even an outdated one can send a wrong value.
 */
function rememberedTool(ctx: Context, server: Server, request: InputParts & { tool: string }): JsonObject | undefined {
  const tool =
    server.url === undefined ? readNotes(ctx, server).tools?.find(({ name }) => name === request.tool) : undefined;
  const isPlainText = (word: string): boolean => /^[^=.]+=(?![\s\d[{-]|(true|false|null)$)/.test(word);
  if (!tool || request.assignments?.every(isPlainText) === false) return undefined;
  try {
    const typed = argumentsFor(request.tool, request, schemaOf(tool));
    return JSON.stringify(typed) === JSON.stringify(buildInput(request, undefined)) ? tool : undefined;
  } catch {
    return undefined;
  }
}

/** MCP's own result. One with `isError` is returned, not thrown. */
export async function callTool(
  ctx: Context,
  request: ServerRequest & InputParts & { tool: string },
): Promise<JsonObject> {
  const [[connection, terms, server], name] = [await open(ctx, request), request.tool];
  const listed = async (): Promise<JsonObject> =>
    named(await connection.list("tools", terms), "tool", name, request.server);
  const remembered = rememberedTool(ctx, server, request);
  const tool = remembered ?? (await listed());
  const params = { name, arguments: argumentsFor(name, request, schemaOf(tool)) };
  // After a refusal, a fresh list says whether the tool is gone or needs more, and corrects what is remembered.
  const explain = async (): Promise<unknown> => remembered && argumentsFor(name, request, schemaOf(await listed()));
  const result = await attended(ctx, connection.name, request.answers, (hooks) =>
    connection.request("tools/call", params, { ...terms, hooks, tool }),
  ).catch(async (error: unknown) => {
    if (codeOf(error) === "server_refused") await explain();
    throw error;
  });
  if (result.isError === true) await explain();
  return result;
}

export async function getPrompt(
  ctx: Context,
  request: ServerRequest & InputParts & { prompt: string },
): Promise<JsonObject> {
  const [[connection, terms], name] = [await open(ctx, request), request.prompt];
  const prompt = named(await connection.list("prompts", terms), "prompt", name, request.server);
  const params = { name, arguments: argumentsFor(name, request, promptSchemaOf(prompt)) };
  return attended(ctx, connection.name, request.answers, (hooks) =>
    connection.request("prompts/get", params, { ...terms, hooks }),
  );
}

export async function readResource(ctx: Context, request: ServerRequest & { uri: string }): Promise<JsonObject> {
  const [connection, terms] = await open(ctx, request);
  return attended(ctx, connection.name, request.answers, (hooks) =>
    connection.request("resources/read", { uri: request.uri }, { ...terms, hooks }),
  );
}
