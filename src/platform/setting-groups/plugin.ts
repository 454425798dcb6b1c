import type { Setting } from "./setting.js";

export const PLUGIN_SETTINGS = {} as const satisfies Record<string, Setting>;
