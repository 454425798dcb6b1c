import { emitKeypressEvents, type Interface, type Key as Keypress } from "node:readline";

/** A character is named by itself. Other keys have names like `enter`, `ctrl-a`, `alt-left` and `paste`. */
export interface Key {
  name: string;
  /** What it would insert. */
  text?: string;
}

/** How long a lone Escape waits to see whether it starts a sequence. */
const ESCAPE_MS = 50;
const PASTE_START = "\u001B[200~";
const PASTE_END = "\u001B[201~";
/** More than any line takes, so that a paste which is cut here is refused whole. */
const MAX_PASTE = 1_000_000;

function keyOf({ name = "", ctrl, meta, shift, sequence = "" }: Keypress): Key {
  if (/^\P{Cc}+$/u.test(sequence)) return { name: sequence, text: sequence };
  if (name === "escape") return { name };
  if (sequence === "\u001F") return { name: "ctrl-_" };
  const modifiers = `${ctrl ? "ctrl-" : ""}${meta ? "alt-" : ""}${shift && name === "tab" ? "shift-" : ""}`;
  return { name: modifiers + (name === "return" ? "enter" : name) };
}

/** Reports each key, and a bracketed paste as one key, until the returned function is called. */
export function readKeys(input: NodeJS.ReadableStream, onKey: (key: Key) => void): () => void {
  let pasted: string | undefined;
  let previous = "";

  function onKeypress(_text: string | undefined, keypress: Keypress): void {
    const { sequence = "" } = keypress;
    if (sequence === PASTE_START) {
      pasted = "";
    } else if (pasted === undefined) {
      if (previous + sequence !== "\r\n") onKey(keyOf(keypress));
    } else if (sequence.endsWith(PASTE_END)) {
      const text = pasted.replace(/\r\n?/g, "\n").replace(/[^\P{Cc}\n\t]/gu, "");
      pasted = undefined;
      onKey({ name: "paste", text: text.replace(/\n+$/, "") });
    } else if (pasted.length < MAX_PASTE) {
      pasted += sequence;
    }
    previous = sequence;
  }

  emitKeypressEvents(input, { escapeCodeTimeout: ESCAPE_MS } as unknown as Interface);
  input.on("keypress", onKeypress).resume();
  return () => void input.off("keypress", onKeypress).pause();
}
