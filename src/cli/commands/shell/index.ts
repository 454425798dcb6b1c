import type { Commands } from "../../command.js";

export const shellCommands: Commands = {};
