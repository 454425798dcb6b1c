import type { Commands } from "../../command.js";

export const aiCommands: Commands = {};
