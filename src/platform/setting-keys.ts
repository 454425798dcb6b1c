import * as v from "valibot";
import { AI_SETTINGS } from "./setting-groups/ai.js";
import { MCP_SETTINGS } from "./setting-groups/mcp.js";
import { NETWORK_SETTINGS } from "./setting-groups/network.js";
import { PLUGIN_SETTINGS } from "./setting-groups/plugin.js";
import { SHELL_SETTINGS } from "./setting-groups/shell.js";
import { type Setting, wholeNumber } from "./setting-groups/setting.js";

export type { Setting };

/** Every setting, by its dotted path in the settings file. */
export const SETTINGS = {
  wallet: { help: "The default wallet; the oldest when unset", schema: v.string() },
  "limits.timeout": { help: "Seconds that a call may run", schema: wholeNumber(1, 86_400), fallback: 30 },
  "limits.memory": { help: "MiB of memory that a plugin may use", schema: wholeNumber(16, 2048), fallback: 256 },
  "limits.output": { help: "MiB of output that a call may return", schema: wholeNumber(1, 256), fallback: 16 },
  ...PLUGIN_SETTINGS,
  ...MCP_SETTINGS,
  ...NETWORK_SETTINGS,
  ...SHELL_SETTINGS,
  ...AI_SETTINGS,
} as const satisfies Record<string, Setting>;

export type SettingKey = keyof typeof SETTINGS;

export type SettingValue<Key extends SettingKey> =
  | v.InferOutput<(typeof SETTINGS)[Key]["schema"]>
  | ((typeof SETTINGS)[Key] extends { fallback: unknown } ? never : undefined);
