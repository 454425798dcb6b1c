import { join, resolve } from "node:path";
import type { Environment } from "./context.js";

export interface Paths {
  /** The user's own home folder, where other programs keep their files. */
  userHome: string;
  /** Settings. */
  config: string;
  /** What cannot be made again: wallets, ledgers and packages. */
  data: string;
  /** What can be deleted at any time. */
  cache: string;
}

export interface Machine {
  env: Environment;
  cwd: string;
  platform: NodeJS.Platform;
  userHome: string;
}

/** `KNIRV_HOME` holds everything when it is set; otherwise each platform's usual folders do. */
export function findPaths({ env, cwd, platform, userHome }: Machine): Paths {
  if (env.KNIRV_HOME) {
    const home = resolve(
      cwd,
      env.KNIRV_HOME.replace(/^~(?=$|[/\\])/, () => userHome),
    );
    return { userHome, config: home, data: home, cache: join(home, "cache") };
  }
  const under = (variable: string, ...fallback: string[]): string =>
    join(env[variable] || join(userHome, ...fallback), "knirv");
  if (platform === "darwin") {
    const support = join(userHome, "Library", "Application Support", "knirv");
    return { userHome, config: support, data: support, cache: join(userHome, "Library", "Caches", "knirv") };
  }
  if (platform === "win32") {
    const local = under("LOCALAPPDATA", "AppData", "Local");
    return { userHome, config: under("APPDATA", "AppData", "Roaming"), data: local, cache: join(local, "cache") };
  }
  return {
    userHome,
    config: under("XDG_CONFIG_HOME", ".config"),
    data: under("XDG_DATA_HOME", ".local", "share"),
    cache: under("XDG_CACHE_HOME", ".cache"),
  };
}
