import type { Commands } from "../../command.js";

export const serverCommands: Commands = {};
