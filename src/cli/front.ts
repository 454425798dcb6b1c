import type { Context, Ui } from "../platform/context.js";
import type { KnirvError } from "../platform/errors.js";
import type { View } from "./output/view.js";

export interface Streams {
  /** Touched only when it is needed, because opening it costs time. */
  readonly stdin: NodeJS.ReadStream;
  stdout: NodeJS.WriteStream;
  stderr: NodeJS.WriteStream;
}

/** Where commands run: a process with its streams, or a shell. It supplies the world, and shows what comes back. */
export interface Front {
  world: Omit<Context, "choices" | "ui" | "givenPassword">;
  /** Absent where a command cannot have them to itself, as in the shell. */
  streams?: Streams;
  /** Whether a person reads the results. */
  terminal: boolean;
  ui(options: { verbose: boolean }): Ui;
  /** Standard output, as it is. */
  write(text: string): Promise<void>;
  show(views: readonly View[]): Promise<void>;
  showError(error: KnirvError, options: { verbose: boolean }): Promise<void>;
}
