import type { Commands } from "../../command.js";

export const daemonCommands: Commands = {};
