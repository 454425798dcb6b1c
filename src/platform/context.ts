import type { Paths } from "./paths.js";
import type { Resources } from "./resources.js";

export type Environment = Readonly<Record<string, string | undefined>>;

/** Questions that a person can answer. */
export interface Prompts {
  password(message: string): Promise<string>;
  confirm(message: string): Promise<boolean>;
  text(message: string, initial?: string): Promise<string>;
  choose(message: string, choices: readonly string[]): Promise<string>;
}

export interface Progress {
  update(done: number, total?: number): void;
  finish(): void;
}

/** How an operation reaches the person behind it. The front makes all text safe to display. */
export interface Ui {
  notice(text: string): void;
  warn(text: string): void;
  /** Shown only with `--verbose`. */
  debug(text: string): void;
  progress(label: string, unit?: "bytes"): Progress;
  /** Absent when there is nobody to ask. */
  prompts: Prompts | undefined;
}

/** What the global flags and their environment variables chose. */
export interface Choices {
  wallet?: string | undefined;
  agent?: string | undefined;
  node?: string | undefined;
  profile?: string | undefined;
  /** Consent, given in advance, to grant trust, reveal a secret or delete. */
  yes?: boolean | undefined;
}

/** All that an operation may know of the world outside it. Only an entry point builds one from `process`. */
export interface Context {
  env: Environment;
  cwd: string;
  platform: NodeJS.Platform;
  paths: Paths;
  choices: Choices;
  ui: Ui;
  resources: Resources;
  /** Aborts when the user interrupts. */
  signal: AbortSignal;
  /** Unix time in milliseconds. */
  now(): number;
  random(length: number): Uint8Array;
  /** All of standard input, which can be read once. */
  readStdin(): Promise<Uint8Array>;
  /** The password given by a flag or the environment, if any. */
  givenPassword(): Promise<string | undefined>;
}
