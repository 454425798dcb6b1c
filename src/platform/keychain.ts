import { createHash } from "node:crypto";
import { createRequire } from "node:module";
import type * as Keytar from "keytar";
import type { Context } from "./context.js";
import { messageOf } from "./errors.js";

/** A locked keychain may wait for a dialog that nobody sees. */
const PATIENCE_MS = 30_000;

/** The system's keychain, as far as this home's secrets go. */
export interface Keychain {
  get(name: string): Promise<string | undefined>;
  set(name: string, secret: string): Promise<void>;
  /** Whether there was one. */
  remove(name: string): Promise<boolean>;
}

function patiently<T>(answer: Promise<T>): Promise<T> {
  return new Promise((resolve, reject) => {
    const timer = setTimeout(() => reject(new Error("the keychain did not answer")), PATIENCE_MS);
    void answer.then(resolve, reject).finally(() => clearTimeout(timer));
  });
}

/** Without a session bus, libsecret would try to start one of its own. */
function mayHaveKeychain({ platform, env }: Context): boolean {
  if (env.KNIRV_KEYCHAIN === "off") return false;
  return platform === "darwin" || platform === "win32" || Boolean(env.DBUS_SESSION_BUS_ADDRESS);
}

async function connect(ctx: Context): Promise<Keychain | undefined> {
  if (!mayHaveKeychain(ctx)) return undefined;
  const service = `knirv:${createHash("sha256").update(ctx.paths.data).digest("hex").slice(0, 16)}`;
  try {
    const keytar = createRequire(import.meta.url)("keytar") as typeof Keytar;
    await patiently(keytar.getPassword(service, "probe"));
    return {
      get: async (name) => (await patiently(keytar.getPassword(service, name))) ?? undefined,
      set: (name, secret) => patiently(keytar.setPassword(service, name, secret)),
      remove: (name) => patiently(keytar.deletePassword(service, name)),
    };
  } catch (error) {
    ctx.ui.debug(`There is no keychain: ${messageOf(error)}`);
    return undefined;
  }
}

/** The keychain, or `undefined` where there is none that works. */
export function keychainOf(ctx: Context): Promise<Keychain | undefined> {
  return ctx.resources.use("keychain", () => connect(ctx));
}
