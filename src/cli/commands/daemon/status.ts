import { daemonStatus, type DaemonStatus } from "../../../serve/daemon/control.js";
import { command } from "../../command.js";
import type { View } from "../../output/view.js";

export function statusView({
  running,
  pid,
  socket,
  startedAt,
  idleSeconds,
  commands,
  servers,
  current,
}: DaemonStatus): View {
  return {
    kind: "card",
    fields: [
      ["Running", running],
      ["Process", pid],
      ["Socket", socket],
      ["Started", startedAt],
      ["Exits when idle for", idleSeconds && `${idleSeconds} s`],
      ["Commands run", commands],
      ["Servers", servers],
      ["Version", current === false ? "another; replace it with: knirv daemon start" : undefined],
    ],
  };
}

export default command({
  examples: ["knirv daemon status --json"],
  run: ({ ctx }) => daemonStatus(ctx),
  view: statusView,
});
