import type { Context } from "./context.js";
import { denied } from "./errors.js";

/**
 * Passes only with `--yes` or a yes at the prompt. For granting trust, revealing a secret and deleting.
 * `action` completes "Do you want to …", as in "delete the wallet bob".
 */
export async function requireConsent(ctx: Context, action: string): Promise<void> {
  if (ctx.choices.yes) return;
  if (!ctx.ui.prompts) {
    throw denied("consent_required", `Your consent is needed to ${action}.`, "Run the command again with --yes.");
  }
  if (!(await ctx.ui.prompts.confirm(`Do you want to ${action}?`))) {
    throw denied("declined", "You declined, so nothing was changed.", "Run the command again to reconsider.");
  }
}
