import type { ChildProcess } from "node:child_process";
import { existsSync, watch } from "node:fs";
import { join } from "node:path";
import type { Home } from "../support/home.js";
import { type Dice, dice, KILLS, SEED } from "./plan.js";

/** The kills are shared evenly among this many scenarios. */
const SCENARIOS = 10;
export const KILLS_EACH = Math.ceil(KILLS / SCENARIOS);
/** Only ends a scenario that hangs. */
export const TIME_LIMIT = { timeout: 120_000 + KILLS_EACH * 20_000 };

const WATCHED = ["", "wallets", "agents", "packages", "networks", "networks/local"];

/** Calls `changed` for each write in the home. Merely opening a database, or taking a lock, is none. */
export function watchWrites(user: Home, changed: () => void) {
  const watchers = WATCHED.map((name) => join(user.home, name))
    .filter(existsSync)
    .map((folder) =>
      watch(folder, (kind, name) => {
        if (!/-shm$|^locks$|^cache$/.test(name ?? "") && !(kind === "rename" && name?.endsWith("-wal"))) changed();
      }).on("error", () => undefined),
    );
  return () => watchers.forEach((watcher) => watcher.close());
}

/** Kills after up to 2 ms, which is finer than a timer can wait. */
export function killSoon(child: Pick<ChildProcess, "kill">, roll: Dice): void {
  const until = performance.now() + (roll(2) * roll(2000)) / 1000;
  while (performance.now() < until);
  child.kill("SIGKILL");
}

/** Just after the nth write; in the first pause between writes, as while a plugin runs; or as the command answers. */
type Moment = number | "pause" | "answer";
const PAUSE_MS = 15;

/** Runs a command and kills it at a moment. Without one, it counts the writes. */
async function runUntil(user: Home, line: string[], moment: Moment | undefined, roll: Dice) {
  let [writes, pause] = [0, undefined];
  const stop = watchWrites(user, () => {
    clearTimeout(pause);
    if (moment === "pause") pause = setTimeout(() => child.kill("SIGKILL"), PAUSE_MS);
    if (++writes === moment) killSoon(child, roll);
  });
  const { child, done } = user.start([...line, "--json"]);
  if (moment === "answer") child.stdout.once("data", () => child.kill("SIGKILL"));
  const { code, stdout, stderr } = await done.finally(stop);
  if (code !== null && code !== 0) throw new Error(`knirv ${line.join(" ")} failed after an earlier kill: ${stderr}`);
  return { writes, killed: code === null, answer: stdout.endsWith("}\n") ? JSON.parse(stdout) : undefined };
}

export interface Round {
  user: Home;
  line: string[];
  /** Checks the home afterwards. `answer` is what the command acknowledged, if it got that far. */
  check(answer): Promise<void>;
}

/** Runs rounds until this scenario's share of them has really been killed. The first is left to finish. */
export async function killRepeatedly(name: string, next: (round: number) => Round | Promise<Round>): Promise<void> {
  const roll = dice(name);
  let [usualWrites, kills, answered] = [0, 0, 0];
  for (let round = 0; kills < KILLS_EACH; round++) {
    if (round > 10 + 4 * KILLS_EACH) throw new Error(`${name}: the commands keep ending before they are killed.`);
    const { user, line, check } = await next(round);
    const moment = round === 0 ? undefined : ((["answer", "pause"] as const)[roll(6)] ?? 1 + roll(usualWrites));
    const { writes, killed, answer } = await runUntil(user, line, moment, roll);
    if (!killed) usualWrites = Math.max(writes, 1);
    kills += Number(killed);
    answered += Number(killed && answer !== undefined);
    await check(answer);
  }
  report(name, `${answered} of them after the answer`);
}

export function report(name: string, detail: string): void {
  console.log(`${name}: seed ${SEED}, ${KILLS_EACH} SIGKILLs, ${detail}`);
}
