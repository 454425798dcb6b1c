import type { Commands } from "../../command.js";

export const serverCommands: Commands = {
  serve: { summary: "Sign transactions for other programs, over HTTP", load: () => import("./serve.js") },
};
