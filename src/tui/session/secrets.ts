import type { Given, Scan } from "../../cli/scan.js";
import { phraseSpans, SECRET_NAME } from "../../wallet/mask.js";

/** Options whose values are so often credentials that their names are not looked at. */
const SECRET_OPTIONS = ["env", "header"];
const CREDENTIALS = [
  /^(--env|--header|-H)(=|$)/,
  /\b(sk|pk|rk|gh[pousr]|github_pat|glpat|xox[a-z]|npm|hf|knirv)[-_][\w-]{16,}/,
  /\b(AKIA|ASIA)[A-Z0-9]{16}|\bAIza[\w-]{30}|\beyJ[\w-]{8,}\.|PRIVATE KEY|\b(Bearer|Basic) \S{8}/,
  /:\/\/[^/\s]*@/,
];
/** Hashes and addresses look random too, but these say what they are. */
const PUBLIC = /sha256:[0-9a-f]{64}|knirv1[a-z0-9]{38}/g;

function looksRandom(text: string): boolean {
  const runs = text.replace(PUBLIC, "").match(/[\w+-]{20,}/g) ?? [];
  return runs.some((run) => (run.match(/\d[a-z]|[a-z][A-Z\d]|[A-Z]\d|\d[A-Z]/g)?.length ?? 0) >= 5);
}

/** The names in `name=value`, `"name": value`, `?name=value` and `--name`, except those of a file or a variable. */
function namesSecret(text: string): boolean {
  const names = text.match(/^--?[\w-]+|(?<![\w.-])[\w.-]+(?=["']?\s*[:=])/g) ?? [];
  return names.some((name) => SECRET_NAME.test(name.replaceAll("_", "-")) && !/[-_](file|stdin|env)$/i.test(name));
}

function isSecretText(text: string): boolean {
  return namesSecret(text) || looksRandom(text) || CREDENTIALS.some((pattern) => pattern.test(text));
}

function isSecret({ name, spec, text }: Given): boolean {
  if (spec.secret || SECRET_OPTIONS.includes(name)) return true;
  if (spec.complete === "setting") return SECRET_NAME.test(text);
  // A record's id has the shape of a private key, and is one only where no id belongs.
  const isId = spec.complete === "record" || /hash/i.test(name);
  return isId && /^(0x)?[0-9a-f]{64}$/.test(text) ? false : isSecretText(text);
}

/**
 * Whether a line may hold a secret. It errs towards yes, which costs only a line of history. A line that names no
 * command at all is taken for a password that was typed at the wrong prompt.
 */
export function mayHoldSecret(line: string, scan: Scan): boolean {
  const namesNothing = scan.path.length === 0 && scan.strays.length > 0;
  const surplus = scan.definition !== undefined && scan.strays.some((word) => !word.startsWith("-"));
  return (
    namesNothing ||
    surplus ||
    phraseSpans(line).length > 0 ||
    scan.given.some(isSecret) ||
    scan.strays.some(isSecretText)
  );
}
