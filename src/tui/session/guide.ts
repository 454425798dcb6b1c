import { quietContext } from "../../cli/complete/complete.js";
import { packageFile } from "../../cli/package-file.js";
import { reportFailure } from "../../cli/run.js";
import type { Context } from "../../platform/context.js";
import { codeOf, invalid, toKnirvError } from "../../platform/errors.js";
import { findCapability } from "../../sdk/capabilities/find.js";
import { isLocalNetwork } from "../../sdk/ledger.js";
import { newPassword } from "../../sdk/wallet/password.js";
import { requireFreeName, walletNames } from "../../wallet/store.js";
import type { Attendance, Interaction } from "./interaction.js";
import { lineFrom, type Manner, type Outcome, perform } from "./perform.js";
import type { Session } from "./session.js";

const EXAMPLE = "word-count";

export function isFirstRun(ctx: Context): boolean {
  try {
    return isLocalNetwork(ctx) && walletNames(ctx).length === 0;
  } catch {
    return false;
  }
}

/** Asks again for as long as the answer is one that the user can mend. */
async function insist<T>(ctx: Context, question: () => Promise<T>): Promise<T> {
  for (;;) {
    try {
      return await question();
    } catch (cause) {
      const error = toKnirvError(cause);
      if (error.kind !== "invalid") throw error;
      ctx.ui.warn(error.code === "password_mismatch" ? "The two passwords differ." : `${error.message} ${error.hint}`);
    }
  }
}

async function isPublished(ctx: Context): Promise<boolean> {
  return findCapability(quietContext(ctx), EXAMPLE).then(
    () => true,
    (error: unknown) => codeOf(error) === "ambiguous_capability",
  );
}

/** From nothing to a paid call, by running real commands in plain sight. A step that is already done is skipped. */
export async function runGuide(session: Session, interaction: Interaction): Promise<Outcome> {
  const stopped: Outcome = { code: 1, suggestions: ["guide"] };
  let name = "";
  let password: string | undefined;

  async function converse(talk: (ctx: Context, attendance: Attendance) => Promise<unknown>): Promise<boolean> {
    const code = await interaction.attend(async (attendance) => {
      const { presenter, signal } = attendance;
      try {
        await talk({ ...session.ctx, signal, ui: presenter.ui({ verbose: false }) }, attendance);
        return 0;
      } catch (error) {
        return reportFailure(error, [], session.frontFor(presenter, signal));
      }
    });
    return code === 0;
  }

  async function run(words: string[], manner: Manner = {}): Promise<Outcome> {
    if (!manner.alwaysForm) interaction.echo(lineFrom(words));
    return perform(session, interaction, lineFrom(words), { ...manner, password });
  }

  async function askForWallet(ctx: Context, { prompts }: Attendance): Promise<void> {
    await insist(ctx, async () => requireFreeName(ctx, (name = await prompts.text("A name for your wallet", "me"))));
    password = await insist(ctx, () => newPassword(ctx, `wallet ${name}`));
  }

  if (!isLocalNetwork(session.ctx)) {
    const message = "The guide publishes an example, so it runs only on the local network.";
    await converse(() => Promise.reject(invalid("not_local", message, "Start it with: knirv shell --profile local")));
    return { code: 1, suggestions: [] };
  }

  if (isFirstRun(session.ctx)) {
    interaction.heading(
      "Step 1 of 3: make a wallet",
      "It signs and pays for your calls. This network is a file on your machine, and its NRN costs nothing.",
    );
    if (!(await converse(askForWallet)) || (await run(["wallet", "create", name])).code !== 0) return stopped;
    const wait = "Press Enter when you have written the phrase down";
    if (!(await converse((_, { prompts }) => prompts.text(wait)))) return stopped;
  }

  if (!(await isPublished(session.ctx))) {
    interaction.heading("Step 2 of 3: publish a capability", "This example counts words, for 0.5 NRN a call.");
    if ((await run(["mcp", "register", packageFile("examples", EXAMPLE), "--price", "0.5"])).code !== 0) return stopped;
  }

  interaction.heading(
    "Step 3 of 3: call it",
    "The price is held while it runs in a sandbox, and then goes to its author. Type any text.",
  );
  const call = await run(["mcp", "invoke", EXAMPLE], { alwaysForm: true });
  if (call.code !== 0) return stopped;
  interaction.heading(
    "That was a paid call",
    "Its author has the price, and the ledger has a record that anyone can check. Next: `dashboard` shows it live, `mcp add` connects an MCP server, and `udc issue` gives an agent a budget.",
  );
  return { code: 0, suggestions: ["dashboard", ...call.suggestions] };
}
