import { StringDecoder } from "node:string_decoder";
import { Client, deserializeMessage, serializeMessage, type Transport } from "@modelcontextprotocol/client";
import { KnirvError, messageOf } from "../../platform/errors.js";
import { getKey, isObject, type Json } from "../../platform/json.js";
import { VERSION } from "../../platform/version.js";
import type { Supervised } from "../process/supervise.js";
import { parseOutput, pluginFailed, type Run } from "../sandbox.js";

/** MCP over a child that is already running. Servers often print other lines too, and those are skipped. */
function transportOver({ stdin, onOutput }: Supervised): Transport {
  const decoder = new StringDecoder();
  let unfinished = "";
  function deliver(line: string): void {
    try {
      transport.onmessage?.(deserializeMessage(line));
    } catch (error) {
      transport.onerror?.(new Error(messageOf(error)));
    }
  }
  const transport: Transport = {
    start: async () => undefined,
    send: async (message) => void stdin.write(serializeMessage(message)),
    close: async () => transport.onclose?.(),
  };
  onOutput((chunk) => {
    const [first = "", ...rest] = decoder.write(chunk).split("\n");
    const lines = [unfinished + first, ...rest];
    unfinished = lines.pop() ?? "";
    lines.forEach(deliver);
  });
  return transport;
}

async function ask(client: Client, transport: Transport, { input, limits }: Run): Promise<unknown> {
  // The call's own limit comes first, and has the better message.
  const options = { timeout: 2 * limits.timeoutMs };
  await client.connect(transport, options);
  const [name, given] = [getKey(input, "tool"), getKey(input, "arguments")];
  if (typeof name !== "string") return { tools: (await client.listTools(undefined, options)).tools };
  const result = await client.callTool({ name, arguments: isObject(given) ? given : {} }, options);
  if (!result.isError) return result;
  throw pluginFailed(result.content.flatMap((part) => (part.type === "text" ? [part.text] : [])).join("\n"));
}

/** Makes one request of a bundle's server: a tool's call, or the list of its tools. */
export async function callServer(server: Supervised, run: Run): Promise<Json> {
  const client = new Client({ name: "knirv", version: VERSION });
  const endedEarly = server.ended.then(() => Promise.reject(pluginFailed("its server ended without an answer.")));
  try {
    return parseOutput(
      JSON.stringify(await Promise.race([ask(client, transportOver(server), run), endedEarly])),
      run.plugin,
    );
  } catch (error) {
    throw error instanceof KnirvError ? error : pluginFailed(messageOf(error));
  } finally {
    await client.close();
  }
}
