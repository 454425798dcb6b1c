// The ledger indexes these words, so they must be the same on every runtime, for good. Every range is written
// out: a Unicode property, or a case mapping outside these long-settled ranges, changes with the runtime's ICU.

const CASED = /[A-Z\u00C0-\u024F\u0386-\u038A\u038C\u038E-\u03A1\u03A3-\u03CE\u0400-\u04FF\u1E00-\u1EFF]/g;
const ACCENTS = /[\u0300-\u036F]/g;
const FULL_WIDTH = /[\uFF01-\uFF5E]/g;
/** Thai, Lao, kana, Han and Hangul, in which spaces do not mark the words. */
const UNSPACED = String.raw`\u0E00-\u0EFF\u3040-\u30FF\u3400-\u9FFF\uAC00-\uD7AF`;
const SPACED = String.raw`a-z0-9\u00C0-\u00D6\u00D8-\u00F6\u00F8-\u0DFF\u0F00-\u1FFF\u2C00-\u2DFF\uA000-\uABFF`;
const RUN = new RegExp(`([${UNSPACED}]+)|[${SPACED}]+`, "g");

const MAX_WORD_LENGTH = 32;

/** Lower case without accents, for Latin, Greek and Cyrillic. */
export function foldText(text: string): string {
  return text
    .replace(FULL_WIDTH, (wide) => String.fromCharCode(wide.charCodeAt(0) - 0xfee0))
    .replace(CASED, (letter) => letter.normalize("NFD").toLowerCase())
    .replace(ACCENTS, "")
    .replaceAll("ς", "σ");
}

/** An unspaced run gives each of its characters with the next one. */
function split(text: string): string[] {
  return [...foldText(text).matchAll(RUN)].flatMap(([run, unspaced]) =>
    unspaced ? Array.from(run, (_character, at) => run.slice(at, at + 2)) : [run.slice(0, MAX_WORD_LENGTH)],
  );
}

/** The distinct words under which a text is found. `readFile` gives `readfile`, `read` and `file`. */
export function indexWords(text: string): string[] {
  const parted = text.replace(/([a-z0-9])([A-Z])/g, "$1 $2");
  return [...new Set([...split(text), ...(parted === text ? [] : split(parted))])];
}

/** What a search looks for at the start of a word. Common English endings go, so `counting` finds `counts`. */
export function searchPrefixes(text: string): string[] {
  return [...new Set(split(text).map((word) => word.replace(/^([a-z]{4,}?)(ing|ies|es|ed|s)$/, "$1")))];
}
