import type { Files } from "../archive.js";
import type { Limits } from "../sandbox.js";

export interface Job {
  files: Files;
  main: string;
  /** JSON text. */
  input: string;
  limits: Limits;
}

export type Outcome =
  { kind: "output"; json: string } | { kind: "threw"; reason: string } | { kind: "memory" } | { kind: "overflow" };

export type Report = Outcome | { kind: "log"; line: string };
