import type { JsonObject } from "../platform/json.js";

/** An elicitation, a sampling request or a request for roots. */
export type Question = { method: string; params?: JsonObject };

export type Questions = Record<string, Question>;
/** By the keys of their questions. */
export type Answers = Record<string, JsonObject>;

/** The way back to whoever made a call, for what a server says and asks while it runs. */
export interface Hooks {
  /** The client capabilities for which `ask` has answers. */
  capabilities: JsonObject;
  /** The least severe log message that is wanted. A 2026 server sends none without it. */
  logLevel?: string | undefined;
  progress?: ((params: JsonObject) => void) | undefined;
  log(params: JsonObject): void;
  ask(questions: Questions): Promise<Answers>;
  /** Wraps the sending of a request to a server from before 2026, whose questions do not say which call they are for. */
  inTurn?: (<T>(send: () => Promise<T>) => Promise<T>) | undefined;
}

/** What knirv declares on its own behalf. Servers offer tools by this, so it never depends on the terminal. */
export const OWN_CAPABILITIES: JsonObject = { elicitation: { form: {}, url: {} }, sampling: {} };

export const SAMPLING = "sampling/createMessage";
export const ELICITATION = "elicitation/create";
