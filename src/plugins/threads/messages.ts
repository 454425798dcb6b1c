import type { Access } from "../access.js";
import type { Files } from "../archive.js";
import type { Determinism, Limits } from "../sandbox.js";

export interface Job {
  runtime: "js" | "wasm";
  files: Files;
  main: string;
  /** JSON text. */
  input: string;
  limits: Limits;
  access: Access;
  deterministic: Determinism | undefined;
}

export type Outcome =
  { kind: "output"; json: string } | { kind: "threw"; reason: string } | { kind: "memory" } | { kind: "overflow" };

export interface Finished {
  outcome: Outcome;
  /** The size that the sandbox's memory reached. */
  memoryBytes: number;
}

/** `head` is JSON text. From the plugin it is untrusted. */
export interface HttpMessage {
  id: number;
  head: string;
  body: Uint8Array | undefined;
}

/** To a thread. A job leaves its files out when they are those of the thread's last job. */
export type Order =
  | { kind: "job"; job: Omit<Job, "files">; files: Files | undefined }
  | { kind: "prepare"; memoryBytes: number }
  | ({ kind: "response" } & HttpMessage);

/** From a thread. */
export type Report =
  ({ kind: "finished" } & Finished) | { kind: "log"; line: string } | ({ kind: "request" } & HttpMessage);

/** What a sandbox can ask of the main thread. */
export interface Outside {
  log(line: string): void;
  fetch(head: string, body: Uint8Array | undefined): Promise<HttpMessage>;
}
