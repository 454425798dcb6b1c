import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { expect, onTestFinished, type TestContext } from "vitest";
import { scratchFolder } from "./home.js";
import { needs, needsProgram } from "./needs.js";

/** Starts a session bus with an unlocked gnome-keyring on it, and returns the variables that lead to it. */
export async function startKeyring(test: TestContext) {
  for (const program of ["dbus-daemon", "dbus-send", "gnome-keyring-daemon"]) needsProgram(test, program);
  needs(test, await import("keytar").then(Boolean, () => false), "libsecret");
  const folder = scratchFolder();
  const address = `unix:path=${folder}/bus`;
  const env = { PATH: process.env.PATH, HOME: folder, XDG_RUNTIME_DIR: folder, DBUS_SESSION_BUS_ADDRESS: address };

  const bus = spawn("dbus-daemon", ["--session", "--nofork", "--print-address", `--address=${address}`], { env });
  onTestFinished(() => void bus.kill());
  await once(bus.stdout, "data");
  const keyring = spawn("gnome-keyring-daemon", ["--foreground", "--unlock", "--components=secrets"], { env });
  onTestFinished(() => void keyring.kill());
  keyring.stdin.end("keyring password");

  const question = ["--session", "--print-reply", "--dest=org.freedesktop.DBus", "/", "org.freedesktop.DBus.ListNames"];
  const names = () => spawnSync("dbus-send", question, { env, encoding: "utf8" }).stdout;
  await expect.poll(names, { timeout: 60_000 }).toContain("org.freedesktop.secrets");
  return { DBUS_SESSION_BUS_ADDRESS: address, KNIRV_KEYCHAIN: undefined };
}
