import type { Commands } from "../../command.js";

export const clientCommands: Commands = {};
