import { complete, quietContext } from "../../cli/complete/complete.js";
import { filledFields, targetOf } from "../../cli/complete/fields.js";
import { givenFor, type Scan, scanWords } from "../../cli/scan.js";
import type { Attendance } from "./interaction.js";
import type { Session } from "./session.js";

function takesInput({ definition, strays, awaiting, given }: Scan): boolean {
  const isCall = Object.values(definition?.args ?? {}).some((argument) => argument.complete === "input");
  return isCall && strays.length === 0 && !awaiting && !given.some(({ name }) => ["help", "input"].includes(name));
}

/** Adds words that must be read as arguments, whatever they start with. */
function append(words: readonly string[], more: readonly string[]): string[] {
  const guard = !words.includes("--") && more.some((word) => word.startsWith("-"));
  return [...words, ...(guard ? ["--"] : []), ...more];
}

export interface Filled {
  words: string[];
  /** Whether a field that the schema calls secret is among them. */
  secret: boolean;
}

/**
 * Asks for what a call leaves out: what to call, and then the required fields, in a form that shows the price.
 * With `always` the form opens even if nothing is required. Any other line comes back as it was.
 */
export async function fillIn(
  session: Session,
  attendance: Attendance,
  words: string[],
  always: boolean,
): Promise<Filled> {
  const { signal, prompts, form } = attendance;
  const scan = await scanWords(words, session.root);
  if (!takesInput(scan)) return { words, secret: false };
  const ctx = { ...quietContext(session.ctx, scan), signal };
  const [name, argument] = scan.remaining[0] ?? [];
  if (argument && argument.complete !== "input") {
    const { candidates, path } = await complete(ctx, words, "");
    if (path || candidates.length === 0) return { words, secret: false };
    const values = candidates.map(({ value }) => value);
    const chosen = await prompts.choose(`Which ${name}?`, values);
    return fillIn(session, attendance, append(words, [chosen]), true);
  }

  // The command itself explains best why a name leads nowhere.
  const target = await targetOf(ctx, scan).catch(() => undefined);
  const filled = filledFields(scan);
  const secret = (given: (field: string) => boolean): boolean =>
    target?.fields.some((field) => field.secret && given(field.name)) ?? false;
  const open = target?.fields.filter((field) => !filled.has(field.name)) ?? [];
  if (!target || !(always || open.some((field) => field.required)))
    return { words, secret: secret((field) => filled.has(field)) };

  const all = append(words, await form(target, open));
  // The price that was agreed to is the most that is paid, even if its owner raises it meanwhile.
  const capped = target.price !== undefined && "maxPrice" in scan.options && givenFor(scan, "maxPrice") === undefined;
  const end = all.includes("--") ? all.indexOf("--") : all.length;
  return {
    words: capped ? all.toSpliced(end, 0, "--max-price", target.price ?? "0") : all,
    secret: secret((field) => all.some((word) => word.startsWith(`${field}=`))),
  };
}
