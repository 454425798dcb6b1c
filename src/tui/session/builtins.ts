import { type Command, command, type Commands, type Leaf } from "../../cli/command.js";
import { parseCount } from "../../cli/options.js";
import { invalid } from "../../platform/errors.js";
import { currentWallet } from "../../sdk/wallet/choose.js";
import { unlockSigner } from "../../sdk/wallet/unlock.js";
import type { History } from "./history.js";

export interface Controls {
  history: History;
  leave(exitCode: number): void;
  clearScreen(): void;
  guide(): void;
}

const MAX_EXIT_CODE = 255;

function leaf(summary: string, definition: Command, aliases?: string[]): Leaf {
  return { summary, aliases, load: () => Promise.resolve({ default: definition }) };
}

const unlock = command({
  details: "The key is held by this shell alone, until it ends or has been idle for shell.lockAfter seconds.",
  args: { name: { help: "The wallet (default: the current one)", optional: true, complete: "wallet" } },
  examples: ["unlock"],
  async run({ ctx, args }) {
    const wallet = currentWallet(ctx, args.name);
    await unlockSigner(ctx, wallet);
    return { name: wallet.name };
  },
  view: ({ name }) => ({ kind: "note", text: `${name} is unlocked in this shell.` }),
});

/** The commands that exist only in the shell. Being ordinary definitions, they get help and completion too. */
export function builtinCommands({ history, leave, clearScreen, guide }: Controls): Commands {
  const showHistory = command({
    options: { clear: { help: "Forget all of it" } },
    examples: ["history", "history --clear"],
    async run({ options }) {
      if (options.clear) await history.clear();
      return history.lines();
    },
    view: (lines) =>
      lines.length > 0 ? { kind: "text", text: lines.join("\n") } : { kind: "note", text: "History is empty." },
  });
  const exit = command({
    args: { code: { help: "The exit code (default: 0)", optional: true } },
    examples: ["exit"],
    run({ args }) {
      const code = parseCount(args.code ?? "0");
      if (code > MAX_EXIT_CODE) throw invalid("bad_number", "An exit code is at most 255.", "Give a smaller one.");
      leave(code);
    },
  });
  return {
    guide: leaf("Be guided to a first paid call", command({ examples: ["guide"], run: guide })),
    unlock: leaf("Give the wallet's password now, for this shell", unlock),
    lock: { summary: "Lock the wallets again", load: () => import("../../cli/commands/wallet/lock.js") },
    history: leaf("Show the lines that were typed", showHistory),
    clear: leaf("Clear the screen", command({ examples: ["clear"], run: clearScreen })),
    exit: leaf("Leave the shell", exit, ["quit"]),
  };
}
