import type { Setting } from "./setting.js";

export const MCP_SETTINGS = {} as const satisfies Record<string, Setting>;
