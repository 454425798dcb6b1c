import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { pathToFileURL } from "node:url";

/** The folder that holds knirv's `dist`. */
export function ownInstallation(): string {
  return dirname(dirname(createRequire(import.meta.url).resolve("#dist/proxy-preload")));
}

/** The variables that every sandboxed program gets. None of them comes from the user's environment. */
export function baseEnvironment(place: { node: string; plugin: string; scratch: string }): Record<string, string> {
  return {
    PATH: [dirname(place.node), "/opt/homebrew/bin", "/usr/local/bin", "/usr/bin", "/bin"].join(":"),
    HOME: place.scratch,
    TMPDIR: place.scratch,
    LANG: "C.UTF-8",
    PLUGIN_DIR: place.plugin,
  };
}

/** Points HTTP clients at the proxy. Node ignores these variables unless it is told otherwise. */
export function proxyEnvironment(port: number, installation: string): Record<string, string> {
  const names = ["http_proxy", "https_proxy", "HTTP_PROXY", "HTTPS_PROXY"];
  return {
    ...Object.fromEntries(names.map((name) => [name, `http://127.0.0.1:${port}`])),
    NODE_OPTIONS: `--import=${pathToFileURL(join(installation, "dist", "proxy-preload.cjs")).href}`,
    NODE_USE_ENV_PROXY: "1",
  };
}
