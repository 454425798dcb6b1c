import type { Commands } from "../../command.js";

export const setupCommands: Commands = {};
