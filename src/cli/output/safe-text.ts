/** Control characters, and the marks that reorder text on the screen. */
const UNSAFE = /[\p{Cc}\u061C\u200E\u200F\u2028-\u202E\u2066-\u2069]/gu;

function escape(character: string): string {
  return `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`;
}

/** Text that cannot move the cursor, change colours or hide other text. It may have several lines. */
export function safeText(text: string): string {
  return text
    .replaceAll("\r\n", "\n")
    .replace(UNSAFE, (character) => ("\n\t".includes(character) ? character : escape(character)));
}

/** The same, on one line and without tabs, so that it cannot forge a row or a column. */
export function safeLine(text: string): string {
  return safeText(text).replace(/[\n\t]+/g, " ");
}

/** One JSON document and a newline. Escaping changes no value, and keeps it safe on a terminal. */
export function safeJson(value: unknown, indent = 2): string {
  return `${safeText(JSON.stringify(value, undefined, indent))}\n`;
}
