import type { Commands } from "../../command.js";

export const graphCommands: Commands = {};
