import { EXIT_CODES } from "../../cli/exit-codes.js";
import { isFirstRun, runGuide } from "./guide.js";
import type { Interaction } from "./interaction.js";
import { commandsOf } from "./lines.js";
import { type Outcome, perform } from "./perform.js";
import type { Session } from "./session.js";

/** Pasted lines run in turn, and stop at the first failure, as a script's do. */
async function performAll(session: Session, interaction: Interaction, text: string): Promise<Outcome> {
  let outcome: Outcome = { code: 0, suggestions: [] };
  for (const command of commandsOf(text).filter((one) => one.trim() !== "")) {
    outcome = await perform(session, interaction, command);
    if (outcome.code !== 0 || session.exitCode !== undefined) break;
  }
  return outcome;
}

/** Reads and runs commands until the user leaves, and gives the shell's exit code. */
export async function converse(session: Session, interaction: Interaction): Promise<number> {
  const { ctx } = session;
  let suggestions: string[] = [];
  while (session.exitCode === undefined && !ctx.signal.aborted) {
    const line = await interaction.readLine(suggestions);
    if (line === undefined) break;
    session.wantsGuide = line === "" && isFirstRun(ctx);
    if (line !== "") ({ suggestions } = await performAll(session, interaction, line));
    if (session.wantsGuide) ({ suggestions } = await runGuide(session, interaction));
  }
  return ctx.signal.aborted ? EXIT_CODES.interrupted : (session.exitCode ?? 0);
}

export const FIRST_RUN = "You have no wallet yet. Press Enter to be guided to your first paid call.";
export const LOCKED_WHEN_IDLE = "The wallet was locked, because the shell was idle.";
