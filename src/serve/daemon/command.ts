// The daemon's side of one command: a front whose streams and prompts are the client's.
import type { Front } from "../../cli/front.js";
import { runCommand } from "../../cli/run.js";
import { type Deferred, deferred } from "../../platform/async.js";
import type { Context, Prompts, Ui } from "../../platform/context.js";
import { interrupted } from "../../platform/errors.js";
import { findPaths } from "../../platform/paths.js";
import type { Resources } from "../../platform/resources.js";
import { type Channel, type FromClient, type FromDaemon, type Order, receivedError, sentError } from "./channel.js";

/** Runs an order to its end. A client that goes away interrupts it, so a call on the record is still refunded. */
export async function runOrder(
  ctx: Context,
  channel: Channel<FromDaemon, FromClient>,
  { argv, cwd, env, terminal, prompts: canAsk }: Order,
  resources: Resources,
): Promise<number> {
  const [stop, asked] = [new AbortController(), new Map<number, Deferred<unknown>>()];
  const tell = (use: string, ...args: unknown[]): void => channel.send({ use, args });
  async function ask<T>(use: string, ...args: unknown[]): Promise<T> {
    stop.signal.throwIfAborted();
    const [id, answer] = [asked.size, deferred<unknown>()];
    asked.set(id, answer);
    channel.send({ use, args, id });
    return (await answer.promise) as T;
  }
  function interrupt(): void {
    stop.abort(interrupted());
    for (const answer of asked.values()) answer.reject(interrupted());
  }
  async function listen(): Promise<void> {
    for (let message = await channel.next(); message; message = await channel.next()) {
      if (!("id" in message)) interrupt();
      else if (message.error) asked.get(message.id)?.reject(receivedError(message.error));
      else asked.get(message.id)?.resolve(message.value);
    }
  }
  void listen().then(interrupt, interrupt);

  const prompts: Prompts = {
    password: (message) => ask("password", message),
    confirm: (message) => ask("confirm", message),
    text: (message, initial) => ask("text", message, ...(initial === undefined ? [] : [initial])),
    choose: (message, choices) => ask("choose", message, choices),
  };
  const ui = ({ verbose }: { verbose: boolean }): Ui => ({
    notice: (text) => tell("notice", text),
    warn: (text) => tell("warn", text),
    debug: (text) => void (verbose && tell("debug", text)),
    progress: (label, unit) => ({
      update: (done, total) => tell("progress", label, unit, done, total),
      finish: () => tell("progress", label, unit, null),
    }),
    prompts: canAsk ? prompts : undefined,
  });
  const { platform, now, random } = ctx;
  const front: Front = {
    world: {
      env,
      cwd,
      platform,
      paths: findPaths({ env, cwd, platform, userHome: env.HOME || ctx.paths.userHome }),
      resources,
      signal: stop.signal,
      now,
      random,
      readStdin: async () => Buffer.from(await ask<string>("readStdin"), "base64"),
    },
    terminal,
    ui,
    write: async (text) => tell("write", text),
    show: async (views) => tell("show", views),
    showError: async (error) => tell("showError", sentError(error)),
  };
  // Once the client can read this, it never runs the command itself.
  await new Promise((written) => channel.socket.write(`${JSON.stringify({ started: true })}\n`, written));
  return runCommand(argv, front);
}
