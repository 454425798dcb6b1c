import { type Setting, wholeNumber } from "./setting.js";

export const MCP_SETTINGS = {
  "mcp.startTimeout": { help: "Seconds that a server has to start", schema: wholeNumber(1, 3600), fallback: 60 },
} as const satisfies Record<string, Setting>;
