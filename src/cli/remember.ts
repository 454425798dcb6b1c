import { existsSync } from "node:fs";
import type { KnirvError } from "../platform/errors.js";
import type { Front } from "./front.js";
import { scanWords } from "./scan.js";
import { commandLine } from "./words.js";

/** Keeps a failed command for `knirv explain`. It makes no home, and `explain` does not replace what it is to explain. */
export async function rememberFailure({ world }: Front, argv: readonly string[], error: KnirvError): Promise<void> {
  if (error.kind === "interrupted" || !existsSync(world.paths.data)) return;
  const { path, given, strays } = await scanWords(argv);
  if (path[0] === "explain") return;
  // A word that means nothing where it stands may be a password that was typed in the wrong place.
  const secrets = [
    ...given.filter(({ spec }) => spec.secret).map(({ text }) => text),
    ...strays.filter((word) => !word.startsWith("-")),
  ];
  // Quoting can change a secret's spelling, so these go before it is done.
  const words = argv.map((word) =>
    secrets.some((secret) => word === secret || word.endsWith(`=${secret}`)) ? "…" : word,
  );
  const { rememberError } = await import("../sdk/ai/last-error.js");
  rememberError(world, commandLine(words), error, secrets);
}
