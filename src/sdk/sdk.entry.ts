// What `import … from "knirv"` gives, and the only part of the SDK that touches `process`.
import { homedir } from "node:os";
import { Client } from "./client/client.js";
import type { KnirvOptions } from "./client/options.js";

export { type ErrorKind, KnirvError } from "../platform/errors.js";
export type { Json } from "../platform/json.js";
export type { CallOptions, KnirvOptions, LogLevel } from "./client/options.js";

/** The operations of the command line, on the ledger in its home or on a node. Nothing is opened until it is needed. */
export class Knirv extends Client {
  constructor(options: KnirvOptions = {}) {
    super({ env: process.env, cwd: process.cwd(), platform: process.platform, userHome: homedir() }, options);
  }
}
