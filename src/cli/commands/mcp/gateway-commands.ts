import type { Commands } from "../../command.js";

export const gatewayCommands: Commands = {};
