import type { Group } from "../../command.js";
import { generate } from "../ai/index.js";
import { nrv } from "../graph/index.js";
import { clientCommands } from "./client-commands.js";
import { gatewayCommands } from "./gateway-commands.js";
import { registryCommands } from "./registry-commands.js";

export const mcp: Group = {
  summary: "Publish and call capabilities, and use MCP servers",
  commands: { ...registryCommands, ...clientCommands, ...gatewayCommands, generate, nrv },
  examples: ["knirv mcp register examples/word-count --price 0.5", 'knirv mcp invoke word-count text="to be or not"'],
};
