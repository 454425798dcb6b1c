import type { Setting } from "./setting.js";

export const SHELL_SETTINGS = {} as const satisfies Record<string, Setting>;
