import { existsSync } from "node:fs";
import { invalid, toKnirvError } from "../platform/errors.js";
import { VERSION } from "../platform/version.js";
import { socketPath } from "../serve/daemon/address.js";
import type { Group } from "./command.js";
import { ROOT } from "./commands/index.js";
import { EXIT_CODES } from "./exit-codes.js";
import type { Front } from "./front.js";
import { commandHelp, groupHelp } from "./help.js";
import { safeJson } from "./output/safe-text.js";
import { hasSwitch, isGroup, resolveCommand } from "./resolve.js";

/** A shell keeps things warm by itself. A path such as /dev/stdin means something else in another process. */
function hasDaemon(argv: readonly string[], { streams, world }: Front): boolean {
  if (!streams || world.env.KNIRV_DAEMON === "off" || argv.some((word) => /(^|[@=])\/(dev|proc)\//.test(word)))
    return false;
  return existsSync(socketPath(world));
}

async function dispatch(argv: readonly string[], front: Front, root: Group): Promise<number> {
  const json = hasSwitch(argv, "--json");
  if (["--version", "-V", "version"].includes(argv.find((word) => word !== "--json") ?? "")) {
    await front.write(json ? safeJson({ version: VERSION }) : `${VERSION}\n`);
    return 0;
  }
  const { path, node, rest } = resolveCommand(root, argv);
  const wantsHelp = hasSwitch(rest, "--help", "-h");
  if (isGroup(node)) {
    if (!wantsHelp && (json || path.length > 0)) {
      const names = Object.keys(node.commands).filter((name) => !node.commands[name]?.hidden);
      const here = ["knirv", ...path].join(" ");
      throw invalid(
        "missing_command",
        `${here} needs a command: ${names.join(", ")}.`,
        `See what they do: ${here} --help`,
      );
    }
    if (!wantsHelp && front.streams?.stdout.isTTY && front.streams.stdin.isTTY)
      return dispatch(["shell", ...argv], front, root);
    await front.write(groupHelp(path, node));
    return 0;
  }
  const forwarded =
    node.warm && !wantsHelp && hasDaemon(argv, front)
      ? await (await import("../serve/daemon/forward.js")).forward(argv, front)
      : undefined;
  if (forwarded !== undefined) return forwarded;
  const [{ default: definition }, { execute }] = await Promise.all([node.load(), import("./execute.js")]);
  if (!wantsHelp) return execute(path, definition, rest, front);
  await front.write(commandHelp(path, node.summary, definition));
  return 0;
}

/** Shows a failure as the line's switches ask, and returns its exit code. */
export async function reportFailure(cause: unknown, argv: readonly string[], front: Front): Promise<number> {
  const error = toKnirvError(cause);
  const { code, message, hint, details } = error;
  if (hasSwitch(argv, "--json")) await front.write(safeJson({ error: { ...details, code, message, hint } }));
  await front.showError(error, { verbose: hasSwitch(argv, "--verbose") });
  // The failure has been shown, and nothing that goes wrong in keeping it may take its place.
  await import("./remember.js")
    .then(({ rememberFailure }) => rememberFailure(front, argv, error))
    .catch(() => undefined);
  return EXIT_CODES[error.kind];
}

/** Runs one command line on a front, and returns its exit code. A failure is shown, never thrown. */
export function runCommand(argv: readonly string[], front: Front, root: Group = ROOT): Promise<number> {
  return dispatch(argv, front, root).catch((cause: unknown) => reportFailure(cause, argv, front));
}
