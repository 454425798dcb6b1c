import type { Context } from "../../platform/context.js";
import type { Resources } from "../../platform/resources.js";
import { SIGNER_RESOURCES } from "../../sdk/wallet/unlock.js";
import { preference } from "./preference.js";

const CHECK_MS = 1000;

export interface WalletLock {
  /** The context's own resources, watched for keys that come and go. */
  resources: Resources;
  isUnlocked(address: string): boolean;
  /** The user is here. */
  touch(): void;
  /** Locks the wallets whenever the user has been away too long, until the returned function is called. */
  lockWhenIdle(onLocked: () => void): () => void;
}

export function createWalletLock(ctx: Context): WalletLock {
  const unlocked = new Set<string>();
  let activeAt = ctx.now();
  let onIdle: (() => void) | undefined;

  const resources: Resources = {
    ...ctx.resources,
    async use(key, open, close) {
      const resource = await ctx.resources.use(key, open, close);
      if (key.startsWith(SIGNER_RESOURCES)) unlocked.add(key);
      return resource;
    },
    release(prefix = "") {
      for (const key of unlocked) if (key.startsWith(prefix)) unlocked.delete(key);
      return ctx.resources.release(prefix);
    },
  };

  /** By the wall clock, which unlike a timer goes on while a laptop sleeps. */
  function check(): void {
    const idleMs = ctx.now() - activeAt;
    if (!onIdle || unlocked.size === 0 || idleMs < CHECK_MS) return;
    if (idleMs >= preference(ctx, "shell.lockAfter") * 1000) void resources.release(SIGNER_RESOURCES).then(onIdle);
  }

  return {
    resources,
    isUnlocked: (address) => unlocked.has(SIGNER_RESOURCES + address),
    touch() {
      check();
      activeAt = ctx.now();
    },
    lockWhenIdle(onLocked) {
      onIdle = onLocked;
      const timer = setInterval(check, CHECK_MS);
      return () => clearInterval(timer);
    },
  };
}
