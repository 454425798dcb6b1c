import { existsSync } from "node:fs";
import { join } from "node:path";
import * as v from "valibot";
import type { Context } from "../../platform/context.js";
import { messageOf, toKnirvError } from "../../platform/errors.js";
import { withLock } from "../../platform/lock.js";
import { readJson } from "../../platform/read-document.js";
import { getSetting } from "../../platform/settings.js";
import { writeAtomically } from "../../platform/write-file.js";

const FORMAT = "knirv.history.v1";
const FileSchema = v.object({ format: v.literal(FORMAT), lines: v.array(v.string()) });
/** A longer line is remembered until the shell ends, but is not saved. */
const MAX_SAVED_LINE = 2048;

export interface History {
  /** Oldest first, each line once. */
  lines(): readonly string[];
  add(line: string): Promise<void>;
  clear(): Promise<void>;
}

function appended(lines: readonly string[], line: string): string[] {
  return [...lines.filter((other) => other !== line), line];
}

/** Several shells may share the file. If it cannot be used the shell says so once, and goes on without it. */
export function openHistory(ctx: Context, warn: (text: string) => void): History {
  const path = join(ctx.paths.data, "history.json");
  const read = (): string[] => (existsSync(path) ? v.parse(FileSchema, readJson(path)).lines : []);
  const save = (change: () => string[]): Promise<void> =>
    withLock(ctx, path, () =>
      writeAtomically(path, `${JSON.stringify({ format: FORMAT, lines: change() }, null, 1)}\n`, { replace: true }),
    );
  let lines: string[] | undefined;
  let usable = true;

  function giveUp(error: unknown): string[] {
    const reason = v.isValiError(error) ? `${path} is not a history file.` : messageOf(toKnirvError(error));
    if (usable) warn(`History is not being saved. ${reason} To start afresh: history --clear`);
    usable = false;
    return [];
  }

  function loaded(): string[] {
    try {
      return (lines ??= read());
    } catch (error) {
      return (lines = giveUp(error));
    }
  }

  return {
    lines: loaded,
    async add(line) {
      lines = appended(loaded(), line);
      try {
        const most = getSetting(ctx, "shell.history");
        if (usable && most > 0 && line.length <= MAX_SAVED_LINE) await save(() => appended(read(), line).slice(-most));
      } catch (error) {
        giveUp(error);
      }
    },
    async clear() {
      await save(() => []);
      [lines, usable] = [[], true];
    },
  };
}
