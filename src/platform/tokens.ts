import { createHash } from "node:crypto";
import { existsSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import type { Context } from "./context.js";
import { messageOf } from "./errors.js";
import { keychainOf } from "./keychain.js";
import { writeAtomically } from "./write-file.js";

// Tokens that a server can revoke go to the keychain, or else to a file of mode 0600. A wallet's secrets never come here.

function pathOf(ctx: Context, name: string): string {
  return join(ctx.paths.data, "tokens", createHash("sha256").update(name).digest("hex").slice(0, 32));
}

/** A file is newer than the keychain's copy, because saving to the keychain removes the file. */
export async function loadToken(ctx: Context, name: string): Promise<string | undefined> {
  const path = pathOf(ctx, name);
  return existsSync(path) ? readFileSync(path, "utf8") : (await keychainOf(ctx))?.get(`token:${name}`);
}

/** Returns where it went. */
export async function saveToken(ctx: Context, name: string, token: string): Promise<"keychain" | "file"> {
  const keychain = await keychainOf(ctx);
  try {
    if (keychain) {
      await keychain.set(`token:${name}`, token);
      rmSync(pathOf(ctx, name), { force: true });
      return "keychain";
    }
  } catch (error) {
    ctx.ui.debug(`The keychain refused a token: ${messageOf(error)}`);
  }
  writeAtomically(pathOf(ctx, name), token, { replace: true });
  return "file";
}

/** Whether there was one. */
export async function removeToken(ctx: Context, name: string): Promise<boolean> {
  const hadFile = existsSync(pathOf(ctx, name));
  rmSync(pathOf(ctx, name), { force: true });
  return ((await (await keychainOf(ctx))?.remove(`token:${name}`)) ?? false) || hadFile;
}
