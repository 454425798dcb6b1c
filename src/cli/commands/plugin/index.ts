import type { Commands } from "../../command.js";

export const pluginCommands: Commands = {};
