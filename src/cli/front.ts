import type { Context, Ui } from "../platform/context.js";
import type { KnirvError } from "../platform/errors.js";
import type { View } from "./output/view.js";

export interface Streams {
  /** Touched only when it is needed, because opening it costs time. */
  readonly stdin: NodeJS.ReadStream;
  stdout: NodeJS.WriteStream;
  stderr: NodeJS.WriteStream;
}

/** What a front that stays open needs of its process. Each hook returns the function that removes it. */
export interface Host {
  /** `restore` runs however the process ends, and must be synchronous. */
  atExit(restore: () => void): () => void;
  /** An error that nothing caught goes to `report`, and no longer ends the process. */
  onStrayError(report: (error: unknown) => void): () => void;
  /** Stops the process as Ctrl-Z does, and returns when it is continued. */
  suspend(): void;
}

/** Where commands run: a process with its streams, or a shell. It supplies the world, and shows what comes back. */
export interface Front {
  world: Omit<Context, "choices" | "ui" | "givenPassword">;
  /** Absent where a command cannot have them to itself, as in the shell. */
  streams?: Streams;
  /** Present with `streams`. */
  host?: Host;
  /** In a shell: the flags and the password that it was started with, which hold for each of its commands. */
  inherited?: Pick<Context, "choices" | "givenPassword">;
  /** In a shell that has a full screen: shows a view of the dashboard until the user leaves it. */
  openDashboard?(ctx: Context, view: string | undefined): Promise<void>;
  /** Whether a person reads the results. */
  terminal: boolean;
  ui(options: { verbose: boolean }): Ui;
  /** Standard output, as it is. */
  write(text: string): Promise<void>;
  show(views: readonly View[]): Promise<void>;
  showError(error: KnirvError, options: { verbose: boolean }): Promise<void>;
}
