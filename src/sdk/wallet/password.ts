import type { Context } from "../../platform/context.js";
import { codeOf, denied, invalid } from "../../platform/errors.js";

const SOURCES = "Give it with --password-file <file> or --password-stdin, or set KNIRV_PASSWORD.";
const PROMPT_TRIES = 3;

export function requirePassword(password: string, what: string): string {
  if (password !== "") return password;
  throw invalid("empty_password", `An empty password would leave ${what} unprotected.`, "Choose a password.");
}

/** A password typed twice. `otherwise` says how to give one without a terminal. */
export async function typeNewPassword({ ui: { prompts } }: Context, what: string, otherwise: string): Promise<string> {
  if (!prompts) {
    throw invalid(
      "password_required",
      `A password is needed for ${what}, and there is no terminal to ask on.`,
      otherwise,
    );
  }
  const password = requirePassword(await prompts.password(`Choose a password for ${what}`), what);
  if (password.normalize() === (await prompts.password("Type it again")).normalize()) return password;
  throw invalid("password_mismatch", "The two passwords differ, so nothing was saved.", "Run the command again.");
}

/** The password for a new vault: the one given, or one typed twice. */
export async function newPassword(ctx: Context, what: string): Promise<string> {
  return requirePassword((await ctx.givenPassword()) ?? (await typeNewPassword(ctx, what, SOURCES)), what);
}

/** Calls `open` with the password given, or with up to three that are typed. */
export async function withPassword<T>(ctx: Context, what: string, open: (password: string) => Promise<T>): Promise<T> {
  const given = await ctx.givenPassword();
  if (given !== undefined) return open(given);
  const { prompts } = ctx.ui;
  if (!prompts)
    throw denied(
      "password_required",
      `The password of ${what} is needed, and there is no terminal to ask on.`,
      SOURCES,
    );
  for (let attempt = 1; ; attempt++) {
    try {
      return await open(await prompts.password(`Password for ${what}`));
    } catch (error) {
      if (codeOf(error) !== "wrong_password" || attempt === PROMPT_TRIES) throw error;
      ctx.ui.warn("That is not the password.");
    }
  }
}
