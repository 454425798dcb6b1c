import { spawn } from "node:child_process";
import type { Context } from "../../platform/context.js";
import { denied } from "../../platform/errors.js";
import { serverEnvironment } from "../stdio/environment.js";

/** An opener runs whatever a scheme is tied to, so only a web page is let through. */
export function checkPage(server: string, page: string): URL {
  const url = URL.canParse(page) ? new URL(page) : undefined;
  const isLoopback = /^(localhost|127\.0\.0\.1|\[::1\])$/.test(url?.hostname ?? "");
  if (url?.protocol === "https:" || (url?.protocol === "http:" && isLoopback)) return url;
  throw denied("unsafe_url", `${server} wants you to open an address that is not an https page.`, "Tell its author.");
}

/** Opens a page with BROWSER or the system's opener. The address is also printed, so a failure is no error. */
export function openPage({ env, platform, ui }: Context, url: URL): void {
  const openers: Partial<Record<NodeJS.Platform, string[]>> = {
    darwin: ["open"],
    win32: ["rundll32", "url.dll,FileProtocolHandler"],
  };
  const [program = "xdg-open", ...args] = env.BROWSER ? env.BROWSER.split(" ") : (openers[platform] ?? []);
  const bus = { DBUS_SESSION_BUS_ADDRESS: env.DBUS_SESSION_BUS_ADDRESS, XAUTHORITY: env.XAUTHORITY };
  spawn(program, [...args, url.href], { stdio: "ignore", detached: true, env: { ...serverEnvironment(env), ...bus } })
    .on("error", () => ui.debug(`${program} did not start.`))
    .unref();
}
