import type { Definition } from "../config/definition.js";

/** A server in another program's file. */
export interface Found {
  name: string;
  definition: Definition;
  /** The project that it is kept for, if it is only for one. */
  folder?: string | undefined;
}

export interface ImportTerms {
  /** The file, for messages and for what its paths are relative to. */
  path: string;
  userHome: string;
  /** The user's values for the settings that the file leaves open. */
  values: ReadonlyMap<string, readonly string[]>;
  warn(text: string): void;
}

/** The nearest name that a server may have here. */
export function usableName(name: string): string {
  return (
    name
      .replace(/[^A-Za-z0-9_-]+/g, "-")
      .replace(/^[_-]+|-+$/g, "")
      .slice(0, 48) || "server"
  );
}

/** A reference to an environment variable, which keeps a secret out of our own file. */
export function variableFor(words: readonly string[], required: boolean): string {
  const name = words
    .join("_")
    .replace(/\W+/g, "_")
    .replace(/^(?=\d)/, "_")
    .toUpperCase();
  return `\${${name}${required ? "" : ":-"}}`;
}
