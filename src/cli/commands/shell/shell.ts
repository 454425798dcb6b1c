import { resolve } from "node:path";
import { invalid } from "../../../platform/errors.js";
import { readText } from "../../../platform/read-file.js";
import { linesOf, runScript } from "../../../tui/session/script.js";
import { openSession } from "../../../tui/session/session.js";
import { command } from "../../command.js";

export default command({
  details:
    "Every command works in it, without the word knirv. The wallet's password is asked for once, and connections stay open. Global options given here hold for each command. A file or piped input runs as a script, which stops at the first failure with its exit code.",
  args: { script: { help: "A file of commands, one a line", optional: true, complete: "file" } },
  examples: ["knirv shell", "knirv shell --wallet alice", "knirv shell setup.knirv --password-file password.txt"],
  async run(call) {
    const { ctx, front, args } = call;
    const { streams, host } = front;
    if (!streams || !host) throw invalid("in_shell", "This is the shell already.", "Type a command, or help.");
    await ctx.givenPassword();
    const session = openSession(call);
    if (args.script !== undefined)
      return runScript(session, front, readText(resolve(ctx.cwd, args.script)).split("\n"));
    if (streams.stdin.readableEnded) {
      const hint = "Give the script as a file, or the password with --password-file.";
      throw invalid("stdin_taken", "Standard input cannot carry both the password and the commands.", hint);
    }
    if (!streams.stdin.isTTY) return runScript(session, front, linesOf(streams.stdin, ctx.signal));
    if (!streams.stdout.isTTY || ctx.env.TERM === "dumb")
      return (await import("../../../tui/repl/plain.js")).runPlainShell(session, front, streams, host);
    const { runRepl, withShell } = await import("../../../tui/repl/repl.js");
    return withShell(session, { streams, host }, runRepl);
  },
  exitCode: (code) => code,
});
