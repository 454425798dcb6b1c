import type { Context } from "../../platform/context.js";
import { type Argument, flagOf, type Group, type Option } from "../command.js";
import { overlayChoices } from "../../platform/choices.js";
import { safeLine } from "../output/safe-text.js";
import { isGroup, visibleCommands } from "../resolve.js";
import { findOption, givenFor, type Scan, scanWords } from "../scan.js";
import { type Candidate, withPrefix } from "./candidate.js";
import { SOURCES } from "./sources.js";

/** A node that is slower than this is left out, so that Tab never hangs. */
const PATIENCE_MS = 2000;
const MAX_CANDIDATES = 1000;
const MAX_DESCRIPTION = 120;

export interface Completions {
  candidates: Candidate[];
  /** Whether the word is a bare path, which a system's shell completes best itself. */
  path: boolean;
}

const ignore = (): void => undefined;

/** A context for looking things up behind the user's back: it says nothing, asks nothing, and follows the line's flags. */
export function quietContext(ctx: Context, scan?: Scan): Context {
  const [wallet, agent, node, profile] = ["wallet", "as", "node", "profile"].map((key) => scan && givenFor(scan, key));
  const progress = { update: ignore, finish: ignore };
  return {
    ...ctx,
    choices: overlayChoices(ctx.choices, { wallet, agent, node, profile }),
    ui: { notice: ignore, warn: ignore, debug: ignore, progress: () => progress, prompts: undefined },
    givenPassword: () => Promise.resolve(undefined),
  };
}

async function valuesFor(ctx: Context, scan: Scan, spec: Argument | Option, typed: string): Promise<Candidate[]> {
  if (spec.choices) return spec.choices.map((value) => ({ value }));
  const takesFile = "value" in spec && spec.value?.includes("@file") && typed.startsWith("@");
  if (takesFile) return withPrefix("@", await SOURCES.file(ctx, scan, typed.slice(1)));
  return spec.complete ? SOURCES[spec.complete](ctx, scan, typed) : [];
}

function flagsOf(scan: Scan, options: Record<string, Option> = {}): Candidate[] {
  return Object.entries(options)
    .filter(([key, { hidden, multiple }]) => !hidden && (multiple || givenFor(scan, key) === undefined))
    .map(([key, { help }]) => ({ value: flagOf(key), description: help }));
}

async function candidatesFor(ctx: Context, scan: Scan, typed: string): Promise<Candidate[]> {
  if (scan.awaiting) return valuesFor(ctx, scan, scan.awaiting[1], typed);
  if (typed.startsWith("-") && !scan.literal) {
    const [, flag, value = ""] = /^(--[^=]+)=(.*)$/s.exec(typed) ?? [];
    if (flag === undefined) return flagsOf(scan, scan.options);
    const [, option] = findOption(scan, flag) ?? [];
    return option ? withPrefix(`${flag}=`, await valuesFor(ctx, scan, option, value)) : [];
  }
  if (isGroup(scan.node)) {
    const commands = scan.strays.length > 0 ? [] : visibleCommands(scan.node);
    return commands.map(([value, { summary }]) => ({ value, description: summary }));
  }
  const [, argument] = scan.remaining[0] ?? [];
  if (argument) return valuesFor(ctx, scan, argument, typed);
  return scan.literal ? [] : flagsOf(scan, scan.definition?.options);
}

/** What `typed` could become, after the words `before` it. A source that fails or is slow offers nothing. */
export async function complete(
  ctx: Context,
  before: readonly string[],
  typed: string,
  root?: Group,
): Promise<Completions> {
  const scan = await scanWords(before, root);
  const signal = AbortSignal.any([ctx.signal, AbortSignal.timeout(PATIENCE_MS)]);
  const found = await Promise.race([
    candidatesFor({ ...quietContext(ctx, scan), signal }, scan, typed).catch(() => []),
    new Promise<Candidate[]>((resolve) => signal.addEventListener("abort", () => resolve([]))),
  ]);
  const candidates = found
    // A stranger chose some of these names. One with control characters could not be typed, or shown.
    .filter(({ value }) => value.startsWith(typed) && safeLine(value) === value)
    .slice(0, MAX_CANDIDATES)
    .map(({ value, description = "" }) => ({ value, description: safeLine(description.slice(0, MAX_DESCRIPTION)) }));
  const [, spec] = scan.awaiting ?? (typed.startsWith("-") ? undefined : scan.remaining[0]) ?? [];
  return { candidates, path: spec?.complete === "file" };
}
