import { resolve } from "node:path";
import { choicesIn, overlayChoices } from "../../platform/choices.js";
import type { Context, Environment, Ui } from "../../platform/context.js";
import { invalid } from "../../platform/errors.js";
import { findPaths, type Machine } from "../../platform/paths.js";
import { createResources } from "../../platform/resources.js";

export type LogLevel = "debug" | "notice" | "warn";

/** What the global flags are to a command. */
export interface CallOptions {
  /** The wallet that signs. Otherwise `KNIRV_WALLET`, or the home's default. */
  wallet?: string | undefined;
  /** An agent that signs in its place, within its certificate. */
  as?: string | undefined;
  /** A node's URL. Otherwise `KNIRV_NODE_URL`, or the home's network, which is at first its own ledger. */
  node?: string | undefined;
  profile?: string | undefined;
  /** The wallet's. Otherwise `KNIRV_PASSWORD`, or the keychain. Nothing ever prompts. */
  password?: string | undefined;
  /** Consent to grant trust, such as the permissions that a plugin asks for. */
  yes?: boolean | undefined;
  /** Stops what is running. A call that is already on the record is refunded. */
  signal?: AbortSignal | undefined;
}

export interface KnirvOptions extends CallOptions {
  /** The folder of all state. Otherwise `KNIRV_HOME`, or the command line's usual folders. */
  home?: string | undefined;
  /** A node's bearer token. Otherwise `KNIRV_TOKEN`. */
  token?: string | undefined;
  /** In place of the process's. */
  env?: Environment | undefined;
  /** What relative paths start from. */
  cwd?: string | undefined;
  /** Gets what a command would print on standard error. The text may be a stranger's, and is not escaped. */
  log?: ((level: LogLevel, text: string) => void) | undefined;
}

function uiOf(log: KnirvOptions["log"]): Ui {
  return {
    notice: (text) => log?.("notice", text),
    warn: (text) => log?.("warn", text),
    debug: (text) => log?.("debug", text),
    progress: () => ({ update() {}, finish() {} }),
    prompts: undefined,
  };
}

export function withOptions(
  ctx: Context,
  { wallet, as: agent, node, profile, password, yes, signal }: CallOptions,
): Context {
  return {
    ...ctx,
    choices: { ...overlayChoices(ctx.choices, { wallet, agent, node, profile }), yes: yes ?? ctx.choices.yes },
    signal: signal ? AbortSignal.any([ctx.signal, signal]) : ctx.signal,
    givenPassword: password === undefined ? ctx.givenPassword : () => Promise.resolve(password),
  };
}

export function contextOf(machine: Machine, options: KnirvOptions, closing: AbortSignal): Context {
  const { home, token } = options;
  const env: Environment = {
    ...(options.env ?? machine.env),
    ...(home && { KNIRV_HOME: home }),
    ...(token && { KNIRV_TOKEN: token }),
  };
  const cwd = resolve(machine.cwd, options.cwd ?? ".");
  const ctx: Context = {
    env,
    cwd,
    platform: machine.platform,
    paths: findPaths({ ...machine, env, cwd }),
    choices: choicesIn(env),
    ui: uiOf(options.log),
    resources: createResources(),
    signal: closing,
    now: Date.now,
    random: (length) => crypto.getRandomValues(new Uint8Array(length)),
    readStdin: () =>
      Promise.reject(invalid("no_stdin", "The SDK does not read standard input.", "Give a file, or the data itself.")),
    givenPassword: () => Promise.resolve(env.KNIRV_PASSWORD || undefined),
  };
  return withOptions(ctx, options);
}
