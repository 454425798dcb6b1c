// The client's side: the daemon runs the command, and everything that it shows or asks goes through our own front.
import type { Front } from "../../cli/front.js";
import { hasSwitch } from "../../cli/resolve.js";
import { onAbort } from "../../platform/async.js";
import type { Progress, Ui } from "../../platform/context.js";
import { unreachable } from "../../platform/errors.js";
import { buildStamp, socketPath } from "./address.js";
import { reach, type Reached, receivedError, type SentError, sentError, type Use } from "./channel.js";

type Uses = Record<string, ((...args: never[]) => unknown) | undefined>;

function usesOf(front: Front, ui: Ui, verbose: boolean): Uses {
  const bars = new Map<string, Progress>();
  return {
    ...ui.prompts,
    notice: ui.notice,
    warn: ui.warn,
    debug: ui.debug,
    write: front.write,
    show: front.show,
    showError: (error: SentError) => front.showError(receivedError(error), { verbose }),
    readStdin: async () => Buffer.from(await front.world.readStdin()).toString("base64"),
    progress(label: string, unit: "bytes" | null, done: number | null, total: number | null) {
      const bar = bars.get(label) ?? ui.progress(label, unit ?? undefined);
      bars.set(label, bar);
      if (done === null) bar.finish();
      else bar.update(done, total ?? undefined);
    },
  };
}

async function serve({ channel }: Reached, uses: Uses, { use, args, id }: Use): Promise<void> {
  try {
    const value = await uses[use]?.(...(args as never[]));
    if (id !== undefined) channel.send({ id, value });
  } catch (error) {
    if (id !== undefined) channel.send({ id, error: sentError(error) });
  }
}

/** The command's exit code, or `undefined` if no daemon has begun it, so that it can still be run here. */
export async function forward(argv: readonly string[], front: Front): Promise<number | undefined> {
  const { cwd, env, signal } = front.world;
  const verbose = hasSwitch(argv, "--verbose");
  const [reached, ui] = [await reach(socketPath(front.world)), front.ui({ verbose })];
  if (!reached) return undefined;
  const { channel, greeting } = reached;
  if (greeting.build !== buildStamp()) {
    ui.notice("The daemon runs another version, so it was stopped. Start it again with: knirv daemon start");
    channel.send({ stop: true });
    channel.socket.end();
    return undefined;
  }

  // JSON is one document, so it waits for the exit code: a daemon that dies between the two must not cause a second.
  let held = "";
  const hold = async (text: string): Promise<void> => void (held += text);
  const uses = { ...usesOf(front, ui, verbose), ...(hasSwitch(argv, "--json") && { write: hold }) };
  channel.send({ run: { argv, cwd, env, terminal: front.terminal, prompts: ui.prompts !== undefined } });
  const unlink = onAbort([signal], () => channel.send({ interrupt: true }));
  let started = false;
  try {
    for (let message = await channel.next(); message; message = await channel.next()) {
      if ("exitCode" in message) {
        if (held !== "") await front.write(held);
        return message.exitCode;
      }
      if ("started" in message) started = true;
      // Output keeps its order. A question must not stop what comes while it is open.
      if ("use" in message)
        await (message.id === undefined ? serve(reached, uses, message) : void serve(reached, uses, message));
    }
  } finally {
    unlink();
    channel.socket.destroy();
  }
  if (!started) return undefined;
  const hint = "It was not run again, as it may have been paid for. See: knirv audit list --limit 3";
  throw unreachable("daemon_lost", "The daemon ended while it ran this command.", hint, {
    details: held === "" ? {} : { printed: held },
  });
}
