import type { Commands } from "../../command.js";

export const udcCommands: Commands = {};
