// The MCP server that stands behind the gateway in the conformance run and in tests.
// It speaks every revision over stdio, or with --legacy only those before 2026.
import { ProtocolError, Server } from "@modelcontextprotocol/server";
import { serveStdio, StdioServerTransport } from "@modelcontextprotocol/server/stdio";
import { CONTENT_HANDLERS } from "./content.js";
import { TOOLS } from "./tools.js";

const capabilities = {
  tools: { listChanged: true },
  prompts: { listChanged: true },
  resources: { listChanged: true, subscribe: true },
  logging: {},
  completions: {},
};

function createServer() {
  const instructions = "Call any tool.";
  const server = new Server({ name: "knirv-test-server", version: "1.0.0" }, { capabilities, instructions });
  const handlers = {
    ...CONTENT_HANDLERS,
    "resources/subscribe": () => ({}),
    "resources/unsubscribe": () => ({}),
    "tools/list": () => ({
      tools: Object.keys(TOOLS).map((name) => ({
        name,
        description: `The tool ${name}`,
        inputSchema: { type: "object" },
        "x-unknown": true,
      })),
    }),
    "tools/call": ({ params }, { mcpReq }) => {
      if (!Object.hasOwn(TOOLS, params.name)) throw new ProtocolError(-32602, `No tool ${params.name}`);
      return TOOLS[params.name](params.arguments ?? {}, mcpReq, server);
    },
  };
  for (const [method, handler] of Object.entries(handlers)) server.setRequestHandler(method, handler);
  return server;
}

if (process.argv.includes("--legacy")) await createServer().connect(new StdioServerTransport());
else serveStdio(createServer);
