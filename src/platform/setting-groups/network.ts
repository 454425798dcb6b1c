import type { Setting } from "./setting.js";

export const NETWORK_SETTINGS = {} as const satisfies Record<string, Setting>;
