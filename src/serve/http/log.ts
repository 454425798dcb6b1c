import { toWireJson } from "../../protocol/amount.js";

export type Log = (level: "info" | "warn" | "error", event: string, fields?: Record<string, unknown>) => void;

/** One JSON object a line, in ASCII, so that nothing that a caller sent can forge a line or steer a terminal. */
export function createLog(now: () => number, write: (line: string) => void): Log {
  const escape = (character: string): string => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`;
  return (level, event, fields) =>
    write(toWireJson({ time: new Date(now()).toISOString(), level, event, ...fields }).replace(/[^ -~]/g, escape));
}
