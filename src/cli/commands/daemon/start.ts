import { messageOf } from "../../../platform/errors.js";
import { parseDuration } from "../../../platform/time.js";
import { requireSockets, startDaemon } from "../../../serve/daemon/control.js";
import { command } from "../../command.js";
import { statusView } from "./status.js";

const USUAL_IDLE_MS = 30 * 60_000;

export default command({
  details:
    "While it runs, calls go through it and find their server or sandbox ready. It keeps no wallet unlocked. KNIRV_DAEMON=off makes a command do without it.",
  options: {
    idle: { help: "Exit after this long without a command (default: 30m)", value: "time", parse: parseDuration },
    foreground: { help: "Stay in this process, as a service manager wants" },
  },
  examples: ["knirv daemon start", "knirv daemon start --idle 8h"],
  async run({ ctx, front, options: { idle = USUAL_IDLE_MS, foreground } }) {
    requireSockets(ctx);
    if (!foreground) return startDaemon(ctx, idle);
    const { runDaemon } = await import("../../../serve/daemon/server.js");
    const unhook = front.host?.onStrayError((error) => ctx.ui.warn(messageOf(error)));
    await runDaemon(ctx, idle).finally(unhook);
    return undefined;
  },
  view: (status) => (status ? statusView(status) : []),
});
