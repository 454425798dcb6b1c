import { wordlist } from "@scure/bip39/wordlists/english.js";
import type { Environment } from "../platform/context.js";

export const SECRET_NAME =
  /pass(word|wd|phrase)?\b|pwd|secret|token(?!s)|credential|auth(?!or\b)|bearer|cookie|mnemonic|seed|phrase|(api|private|access|signing)[-_.]?key|\bkey\b/i;

const VALUE = String.raw`("[^"]*"|'[^']*'|[^\s,;&]+)`;
const DICTIONARY = new Set(wordlist);
const SHORTEST_PHRASE = 12;
const SHORTEST_KNOWN_SECRET = 4;

/** Each matches the secret alone. A record's id is among them, since it has the shape of a private key. */
const SHAPES = [
  /-----BEGIN [^-]*PRIVATE KEY-----[^]*?(-----END [^-]*-----|$)/g,
  /knirv-vault-v2\.[\w+/=]+|U2FsdGVkX1[\w+/=]+/g,
  /(?<!sha256:)\b(0x)?[0-9a-f]{64,}\b/gi,
  /\b(sk|pk|rk|gh[pousr]|github_pat|glpat|xox[a-z]|npm|hf|knirv)[-_](?!local-)[\w-]{16,}/g,
  /\b(AKIA|ASIA)[A-Z0-9]{16}|\bAIza[\w-]{30,}|\beyJ[\w-]{8,}\.[\w.-]+/g,
  /(?<=\b(Bearer|Basic) )[\w+/=.~-]{8,}/g,
  /(?<=:\/\/)[^/\s@]+(?=@)/g,
];

/** `name=value`, `"name": value`, `--name value` and "the password is value". */
const NAMED = new RegExp(String.raw`(?<![\w.-])(?=(--[\w-]+ +|[\w.-]+["']?(?: *[:=] *| is +))${VALUE})`, "g");

type Span = [start: number, end: number];

function namedSpans(text: string): Span[] {
  return [...text.matchAll(NAMED)].flatMap(({ index, 1: lead = "", 2: value = "" }): Span[] => {
    const name = /^[\w.-]+/.exec(lead)?.[0].replaceAll("_", "-") ?? "";
    const isSecret = /^--(env|header)$/.test(name) || (SECRET_NAME.test(name) && !/-(file|stdin|env)$/i.test(name));
    return isSecret ? [[index + lead.length, index + lead.length + value.length]] : [];
  });
}

/** One word in twelve may be mistyped, and the rest would still give the wallet away. */
export function phraseSpans(text: string): Span[] {
  const words = [...text.matchAll(/[a-z]+/gi)];
  const known = words.map(([word]) => DICTIONARY.has(word.toLowerCase()));
  return words.flatMap(({ index }, at): Span[] => {
    const last = words[Math.min(at + SHORTEST_PHRASE, words.length) - 1];
    const isPhrase = known.slice(at, at + SHORTEST_PHRASE).filter(Boolean).length >= SHORTEST_PHRASE - 1;
    return last && isPhrase ? [[index, last.index + last[0].length]] : [];
  });
}

function literalSpans(text: string, literal: string): Span[] {
  const spans: Span[] = [];
  for (let at = text.indexOf(literal); at >= 0; at = text.indexOf(literal, at + 1))
    spans.push([at, at + literal.length]);
  return spans;
}

function merged(spans: readonly Span[]): Span[] {
  const all: Span[] = [];
  for (const [start, end] of spans.toSorted(([first], [second]) => first - second)) {
    const last = all.at(-1);
    if (last && start <= last[1]) last[1] = Math.max(last[1], end);
    else all.push([start, end]);
  }
  return all;
}

export interface Mask {
  /** The text with `<hidden-1>` and so on in place of what may be secret. It errs towards hiding. */
  hide(text: string): string;
  /** Puts back what `hide` took out. */
  reveal(text: string): string;
}

/** `known` are secrets of any shape, such as a password. Those in `env` are found by their names. */
export function createMask(env: Environment, known: readonly (string | undefined)[] = []): Mask {
  const inEnvironment = Object.entries(env).filter(
    ([name]) => !/^(OLD)?PWD$|SOCK$/.test(name) && SECRET_NAME.test(name.replaceAll("_", "-")),
  );
  const literals = [...known, ...inEnvironment.map(([, value]) => value)].flatMap((value) =>
    value && value.length >= SHORTEST_KNOWN_SECRET ? [value] : [],
  );
  const hidden: string[] = [];
  return {
    hide(text) {
      const shaped = SHAPES.flatMap((shape) =>
        [...text.matchAll(shape)].map(({ index, 0: match }): Span => [index, index + match.length]),
      );
      const spans = merged([
        ...shaped,
        ...namedSpans(text),
        ...phraseSpans(text),
        ...literals.flatMap((literal) => literalSpans(text, literal)),
      ]);
      const pieces = spans.map(([start, end], at) => {
        const secret = text.slice(start, end);
        if (!hidden.includes(secret)) hidden.push(secret);
        return `${text.slice(spans[at - 1]?.[1] ?? 0, start)}<hidden-${hidden.indexOf(secret) + 1}>`;
      });
      return pieces.join("") + text.slice(spans.at(-1)?.[1] ?? 0);
    },
    reveal: (text) => text.replace(/<hidden-(\d+)>/g, (mark, number: string) => hidden[Number(number) - 1] ?? mark),
  };
}
