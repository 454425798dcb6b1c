import type { Field, Target } from "../../cli/complete/fields.js";
import type { Prompts } from "../../platform/context.js";
import type { Presenter } from "./session.js";

/** A person at a terminal, whether it has a full screen or only prints. */
export interface Interaction {
  /** The next line, or `undefined` to leave. `suggestions` are whole lines that fit the moment. */
  readLine(suggestions: readonly string[]): Promise<string | undefined>;
  /** Shows a line as if it had been typed. */
  echo(line: string): void;
  /** Introduces a step of the guide. */
  heading(title: string, text: string): void;
  /** Runs `work` as the command in the foreground. Ctrl-C aborts its signal, and a second one stops the wait. */
  attend(work: (attendance: Attendance) => Promise<number>): Promise<number>;
}

export interface Attendance {
  signal: AbortSignal;
  presenter: Presenter;
  prompts: Prompts;
  /** Asks for these fields of a call, showing its price, and gives the `key=value` of those that were filled. */
  form(target: Target, fields: readonly Field[]): Promise<string[]>;
}
