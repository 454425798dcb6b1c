import { invalid } from "../../../platform/errors.js";
import { openSession } from "../../../tui/session/session.js";
import { command } from "../../command.js";
import { DASHBOARD_VIEWS } from "./views.js";

export default command({
  details: "The views follow the ledger as it grows. Each shows its keys at the foot, and q leaves.",
  args: { view: { help: "The view to start at", optional: true, choices: DASHBOARD_VIEWS } },
  examples: ["knirv dashboard", "knirv dashboard audit"],
  async run(call) {
    const { ctx, front, args, out } = call;
    const { streams, host } = front;
    if (front.openDashboard && out.terminal) return front.openDashboard(ctx, args.view);
    if (!host || !out.terminal || !streams?.stdin.isTTY || ctx.env.TERM === "dumb") {
      const hint = "The same facts come from: knirv audit stats, mcp search, audit list, udc list and network status.";
      throw invalid("no_terminal", "The dashboard needs a terminal that can move its cursor, and has no JSON.", hint);
    }
    await ctx.givenPassword();
    const [{ withShell }, { showDashboard }] = await Promise.all([
      import("../../../tui/repl/repl.js"),
      import("../../../tui/dashboard/dashboard.js"),
    ]);
    const session = openSession(call);
    return withShell(session, { streams, host }, (shell) => showDashboard(shell, session.ctx, args.view));
  },
});
