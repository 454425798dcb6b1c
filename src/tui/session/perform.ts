import type { Front } from "../../cli/front.js";
import type { View } from "../../cli/output/view.js";
import { reportFailure, runCommand } from "../../cli/run.js";
import { scanWords } from "../../cli/scan.js";
import { quoteWord } from "../../cli/words.js";
import type { KnirvError } from "../../platform/errors.js";
import { fillIn } from "./fill-in.js";
import type { Interaction } from "./interaction.js";
import { wordsOf } from "./lines.js";
import { mayHoldSecret } from "./secrets.js";
import type { Session } from "./session.js";

export interface Outcome {
  code: number;
  /** Lines that would follow well. Only knirv's own words go into them, never a stranger's. */
  suggestions: string[];
}

export interface Manner {
  /** Open a call's form even if nothing is required, so that its price is agreed to. */
  alwaysForm?: true;
  password?: string | undefined;
}

export function lineFrom(words: readonly string[]): string {
  return words.map(quoteWord).join(" ");
}

/** The command that a hint names, as far as it is a real one: its arguments might be a stranger's. */
async function commandInHint({ root }: Session, { hint }: KnirvError): Promise<string[]> {
  const words = /\bknirv((?: [a-z][a-z-]*)+)/.exec(hint)?.[1]?.trim().split(" ") ?? [];
  const { path, definition } = await scanWords(words, root);
  return definition && !/^(Usage|See the (options|commands))/.test(hint) ? [path.join(" ")] : [];
}

/** Runs one command for a person: fills in what a call lacks, keeps it in history if that is safe, and shows it. */
export async function perform(
  session: Session,
  interaction: Interaction,
  command: string,
  manner: Manner = {},
): Promise<Outcome> {
  const { ctx, root, switches, history } = session;
  const suggestions: string[] = [];

  async function remember(line: string, words: readonly string[]): Promise<void> {
    if (!/^\s/.test(command) && !mayHoldSecret(line, await scanWords(words, root))) await history.add(line.trim());
  }

  function watched(front: Front): Front {
    const { password } = manner;
    return {
      ...front,
      inherited: password === undefined ? ctx : { ...ctx, givenPassword: () => Promise.resolve(password) },
      show(views: readonly View[]) {
        for (const view of views) if (view.kind === "receipt") suggestions.push(`audit show ${view.recordId}`);
        return front.show(views);
      },
      async showError(error, options) {
        await front.showError(error, options);
        suggestions.push(...(await commandInHint(session, error)));
      },
    };
  }

  const code = await interaction.attend(async (attendance) => {
    const front = watched(session.frontFor(attendance.presenter, attendance.signal));
    try {
      const typed = wordsOf(command, ctx.paths.userHome);
      if (typed.length === 0) return 0;
      const { words, secret } = await fillIn(session, attendance, typed, manner.alwaysForm ?? false);
      const line = words === typed ? command : lineFrom(words);
      if (words !== typed && !secret) interaction.echo(line);
      if (!secret) await remember(line, words);
      return await runCommand([...switches, ...words], front, root);
    } catch (error) {
      return reportFailure(error, switches, front);
    }
  });
  return { code, suggestions };
}
