import type { Commands } from "../../command.js";

export const networkCommands: Commands = {};
