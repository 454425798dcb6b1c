import type { Commands } from "../../command.js";

export const uriCommands: Commands = {};
