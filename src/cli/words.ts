export interface Word {
  text: string;
  /** Where it is in the line, quotes included. */
  start: number;
  end: number;
}

export interface Split {
  words: Word[];
  /** The quote or bracket that the line leaves open, or the backslash that ends it. */
  open: string | undefined;
}

interface Piece {
  text: string;
  length: number;
  open?: string | undefined;
}

/** JSON is kept as it is typed, up to the bracket that closes it, so it needs no second layer of quotes. */
function readBrackets(rest: string): Piece {
  let depth = 0;
  for (const { 0: token, index } of rest.matchAll(/"(?:[^"\\]|\\.)*"?|[[\]{}]/gs)) {
    if (!token.startsWith('"')) depth += "[{".includes(token) ? 1 : -1;
    if (depth === 0) return { text: rest.slice(0, index + 1), length: index + 1 };
  }
  return { text: rest, length: rest.length, open: rest[0] };
}

function readPiece(rest: string, startsValue: boolean): Piece {
  if (startsValue && /^[[{]/.test(rest)) return readBrackets(rest);
  const [quoted, inside = "", close] = /^'([^']*)(')?/.exec(rest) ?? /^"((?:[^"\\]|\\.?)*)(")?/s.exec(rest) ?? [];
  if (quoted !== undefined) {
    const text = quoted.startsWith('"') ? inside.replace(/\\(?:(["\\$`])|\n)/g, "$1") : inside;
    return { text, length: quoted.length, open: close ? undefined : quoted[0] };
  }
  if (rest === "\\") return { text: "", length: 1, open: "\\" };
  if (rest.startsWith("\\")) return { text: rest.slice(1, 2).replace("\n", ""), length: 2 };
  const [plain = ""] = /^[^\s'"\\=]*=?/.exec(rest) ?? [];
  return { text: plain, length: plain.length };
}

/** Splits a line as a POSIX shell does, with its quotes, backslashes and comments. Nothing is expanded. */
export function splitWords(line: string): Split {
  const words: Word[] = [];
  let open: string | undefined;
  for (let at = 0; ;) {
    at += /^(?:\s|\\\n|#.*)*/.exec(line.slice(at))?.[0].length ?? 0;
    if (at >= line.length) return { words, open };
    const word = { text: "", start: at, end: at };
    while (at < line.length && !/\s/.test(line.charAt(at))) {
      const piece = readPiece(line.slice(at), at === word.start || line[at - 1] === "=");
      [word.text, at, open] = [word.text + piece.text, at + piece.length, piece.open];
    }
    words.push({ ...word, end: at });
  }
}

/** A word as it must be typed to stay one word, here and in a POSIX shell. In `key=value` only the value is quoted. */
export function quoteWord(word: string): string {
  if (/^(~\/)?[\p{L}\p{N}_@%+=:,./-]+$/u.test(word)) return word;
  const [, plain = "", value = ""] = /^([\w.-]+:?=|~\/)?(.*)$/s.exec(word) ?? [];
  return plain + (/["\\$`!]/.test(value) ? `'${value.replaceAll("'", String.raw`'\''`)}'` : `"${value}"`);
}

/** The line that runs knirv with these words. */
export function commandLine(argv: readonly string[]): string {
  return ["knirv", ...argv].map(quoteWord).join(" ");
}
