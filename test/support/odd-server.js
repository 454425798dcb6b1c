// A stdio server written without an SDK, which misbehaves in the ways that its arguments name.
import { spawn } from "node:child_process";
import { appendFileSync, existsSync, readFileSync } from "node:fs";
import { createInterface } from "node:readline";

const has = (flaw) => process.argv.includes(flaw);
const send = (message) => process.stdout.write(`${JSON.stringify({ jsonrpc: "2.0", ...message })}\r\n`);
const note = (line) => process.env.NOTES && appendFileSync(process.env.NOTES, `${line}\n`);
const tool = (name, description = name) => ({
  name,
  description,
  inputSchema: { type: "object", properties: { id: { type: "string" }, count: { type: "integer" } } },
});

note(`pid ${process.pid}`);
if (has("banner")) process.stdout.write('Starting up\n{"level":"info"}\n[1,2\nno newline here: ');
if (has("flood")) for (let count = 0; count < 400; count++) process.stderr.write("x".repeat(10_000));
if (has("stubborn")) {
  const code = 'process.on("SIGTERM", () => {}); setTimeout(() => {}, 60000)';
  note(`pid ${spawn(process.execPath, ["-e", code], { stdio: "inherit" }).pid}`);
  process.on("SIGTERM", () => {});
  setTimeout(() => {}, 60_000);
}

let page = 0;
function listTools({ cursor } = {}) {
  if (existsSync("empty")) return { tools: [] };
  if (has("paged"))
    return { tools: [tool(`t${cursor ?? 0}`)], nextCursor: cursor === "2" ? undefined : `${+(cursor ?? 0) + 1}` };
  if (has("empty-cursor")) return cursor === "" ? { tools: [tool("b")] } : { tools: [tool("a")], nextCursor: "" };
  if (has("empty-end")) return { tools: [tool("a")], nextCursor: "" };
  if (has("stuck")) return { tools: [tool("a")], nextCursor: "same" };
  if (has("restless")) return { tools: [tool("a")], nextCursor: `${page++}` };
  const description = existsSync("description.txt") ? readFileSync("description.txt", "utf8") : "Repeats its input";
  return {
    tools: [tool("echo", description), ...["crash", "hang", "fail", "env", "escape"].map((name) => tool(name))],
  };
}

function callTool({ name, arguments: input }) {
  if (existsSync("empty")) return { content: [], isError: true };
  const say = (text) => ({ content: [{ type: "text", text }] });
  note(`call ${name}`);
  if (name === "crash") {
    process.stderr.write(`noise\n`.repeat(100) + `fatal: out of cheese ${process.env.API_KEY}\n`, () =>
      process.exit(7),
    );
  }
  if (name === "crash" || name === "hang") return undefined;
  if (name === "fail") return { ...say("It went wrong."), isError: true };
  if (name === "escape") return say("\u001B[2Jgone");
  return { ...say(JSON.stringify(name === "env" ? process.env : input)), unknown: 1 };
}

for await (const line of createInterface(process.stdin)) {
  const { id, method, params } = JSON.parse(line);
  note(method);
  if (id === undefined || has("silent")) continue;
  const protocolVersion = has("2024") ? "2024-11-05" : params?.protocolVersion;
  const handlers = {
    initialize: () => ({ protocolVersion, capabilities: { tools: {} }, serverInfo: { name: "odd", version: "1" } }),
    "tools/list": listTools,
    "tools/call": callTool,
  };
  if (!handlers[method] && has("fragile")) process.exit(1);
  if (!handlers[method] && !has("deaf")) send({ id, error: { code: -32601, message: "Method not found" } });
  const result = handlers[method]?.(params);
  if (result) send({ id, result });
}
