import type { Setting } from "./setting.js";

export const AI_SETTINGS = {} as const satisfies Record<string, Setting>;
