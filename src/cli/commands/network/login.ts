import { resolve } from "node:path";
import type { Context } from "../../../platform/context.js";
import { invalid } from "../../../platform/errors.js";
import { KIB } from "../../../platform/limits.js";
import { decodePassword, readBytes } from "../../../platform/read-file.js";
import { login } from "../../../sdk/network/auth.js";
import { command } from "../../command.js";
import { loginTable, TARGET } from "./logins.js";

const MAX_SECRET_BYTES = 64 * KIB;

async function readSecret(ctx: Context, file: string | undefined): Promise<string | undefined> {
  if (file === undefined) return undefined;
  if (file === "-") return decodePassword(await ctx.readStdin(), "Standard input");
  return decodePassword(readBytes(resolve(ctx.cwd, file), MAX_SECRET_BYTES), file);
}

export default command({
  details:
    "The token comes from a file, standard input, KNIRV_TOKEN or a prompt. It is kept in the keychain, or else in a " +
    "private file, and is sent to that origin only. The original's gateway gives a token for a name and a password.",
  args: { target: TARGET },
  options: {
    tokenFile: { help: "Read the token from a file; - is standard input", value: "file", complete: "file" },
    tokenStdin: { help: "Read the token from standard input", aliases: ["withToken"] },
    token: { help: "The token itself", value: "token", secret: true, hidden: true },
    username: { help: "Log in to a gateway as this user", value: "name" },
    secretFile: { help: "Read that user's password from a file; - is standard input", value: "file", complete: "file" },
  },
  examples: ["knirv auth login --token-file token.txt", "knirv auth login gateway --username ada"],
  async run({ ctx, args: { target }, options: { tokenFile, tokenStdin, token, username, secretFile } }) {
    const tokens = [tokenFile, tokenStdin || undefined, token].filter((source) => source !== undefined);
    if (username === undefined ? tokens.length > 1 || secretFile !== undefined : tokens.length > 0) {
      const hint = "Give one token, or else --username with its --secret-file.";
      throw invalid("conflicting_options", "These options do not make one way to log in.", hint);
    }
    if (username !== undefined) return login(ctx, { target, username, secret: await readSecret(ctx, secretFile) });
    if (token !== undefined) ctx.ui.warn("Other users can see a command's arguments. Prefer --token-file.");
    // KNIRV_TOKEN was given for the chosen node, and for no other target.
    const fromVariable = target === undefined ? ctx.env.KNIRV_TOKEN || undefined : undefined;
    return login(ctx, {
      target,
      secret: token ?? (await readSecret(ctx, tokenStdin ? "-" : tokenFile)) ?? fromVariable,
    });
  },
  view: loginTable,
});
