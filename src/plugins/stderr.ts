import { StringDecoder } from "node:string_decoder";
import { MAX_LOG_CHARACTERS } from "./sandbox.js";

const TAIL_CHARACTERS = 500;

export interface ErrorStream {
  write(bytes: Uint8Array): void;
  /** Logs an unfinished line, and gives the last that was written, which usually says why a program failed. */
  end(): string;
}

/** Turns what a program writes to standard error into lines for `log`. */
export function errorStream(log: (line: string) => void): ErrorStream {
  const decoder = new StringDecoder();
  let [unfinished, tail] = ["", ""];
  return {
    write(bytes) {
      const text = decoder.write(Buffer.from(bytes.subarray(0, 4 * MAX_LOG_CHARACTERS)));
      const lines = (unfinished + text).split(/\r?\n/);
      unfinished = lines.pop()?.slice(0, MAX_LOG_CHARACTERS) ?? "";
      tail = (tail + text).slice(-TAIL_CHARACTERS);
      for (const line of lines) log(line);
    },
    end() {
      if (unfinished !== "") log(unfinished);
      unfinished = "";
      return tail.trim();
    },
  };
}

export function withLastWords(reason: string, tail: string): string {
  return tail === "" ? `${reason}.` : `${reason}: ${tail}`;
}

/** How the common runtimes say that an allocation was refused. */
export const OUT_OF_MEMORY = /out of memory|memory allocation of|cannot allocate memory|MemoryError|bad_alloc/i;
