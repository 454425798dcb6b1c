// Ink lays frames out, and this writes them. Ink's own writer erases the scrollback whenever a frame is as tall as
// the screen, leaves debris after a resize, and draws nothing live where CI is set.
import stringWidth from "string-width";
import { clamp } from "../text.js";

export interface Size {
  columns: number;
  rows: number;
}

const CSI = "\u001B[";
/** Overline survives Ink's layout like any style, and nothing else uses it. */
const [MARK, UNMARK] = [`${CSI}53m`, `${CSI}55m`];

/** Marks the cell of a frame at which the terminal's real cursor is to stand. */
export function cursorAt(cell: string): string {
  return MARK + cell + UNMARK;
}

interface Frame {
  lines: string[];
  cursor: { row: number; column: number } | undefined;
}

function parseFrame(text: string, height: number): Frame {
  const all = text.split("\n");
  const marked = all.findIndex((line) => line.includes(MARK));
  const first = clamp(marked - height + 1, 0, all.length);
  const [before = ""] = all[marked]?.split(MARK) ?? [];
  return {
    lines: all.slice(first, first + height).map((line) => line.replaceAll(MARK, "").replaceAll(UNMARK, "")),
    cursor: marked < 0 ? undefined : { row: marked - first, column: stringWidth(before) },
  };
}

export interface Painter {
  /** Adds `finished` to the scrollback, and replaces the live lines below it. */
  inline(finished: string, frame: string): void;
  fullScreen(frame: string): void;
  /** Takes away all that is live, and leaves the terminal as it was found. */
  withdraw(): void;
  clearScreen(): void;
}

export function createPainter(write: (text: string) => void, size: () => Size): Painter {
  let live: Frame | undefined;
  let screen: string[] | undefined;
  let last = "";

  /** A terminal that was narrowed has folded the live lines, so there are more rows to climb. */
  function erase(): string {
    const leave = screen ? `${CSI}?1049l` : "";
    const { lines = [], cursor } = live ?? {};
    const { columns } = size();
    const above = lines
      .slice(0, cursor?.row ?? 0)
      .reduce((rows, line) => rows + Math.max(1, Math.ceil(stringWidth(line) / columns)), 0);
    const climb = above + Math.floor((cursor?.column ?? 0) / columns);
    const wipe = live ? `\r${CSI}K${climb > 0 ? `${CSI}${climb}A` : ""}${CSI}K${CSI}1C${CSI}J\r` : "";
    [live, screen] = [undefined, undefined];
    return leave + wipe;
  }

  /** The terminal is asked to show the update in one go, so that nothing flickers. */
  function update(body: string, { cursor }: Frame): void {
    write(`${CSI}?2026h${CSI}?25l${body}${cursor ? `${CSI}?25h` : ""}${CSI}?2026l`);
  }

  function isNew(kind: string, text: string): boolean {
    const previous = last;
    last = `${kind} ${size().columns} ${size().rows} ${text}`;
    return last !== previous;
  }

  return {
    inline(finished, text) {
      if (!isNew("inline", text) && finished === "") return;
      const frame = parseFrame(text, Math.max(1, size().rows - 1));
      const { row, column } = frame.cursor ?? { row: 0, column: 0 };
      const climb = frame.lines.length - 1 - row;
      const place = `${climb > 0 ? `${CSI}${climb}A` : ""}${CSI}${column + 1}G`;
      update(erase() + finished + frame.lines.join("\n") + place, frame);
      live = frame;
    },
    fullScreen(text) {
      const resized = !last.startsWith(`full ${size().columns} ${size().rows} `);
      if (!isNew("full", text)) return;
      const frame = parseFrame(text, size().rows);
      const enter = screen ? "" : `${erase()}${CSI}?1049h`;
      const changes = Array.from({ length: size().rows }, (_, row) => {
        const line = frame.lines[row] ?? "";
        return !resized && line === (screen?.[row] ?? "") ? "" : `${CSI}${row + 1}H${CSI}2K${line}`;
      });
      const place = frame.cursor ? `${CSI}${frame.cursor.row + 1};${frame.cursor.column + 1}H` : "";
      update(enter + changes.join("") + place, frame);
      screen = frame.lines;
    },
    withdraw() {
      write(`${erase()}${CSI}?25h`);
      last = "";
    },
    clearScreen() {
      write(`${erase()}${CSI}H${CSI}2J`);
      last = "";
    },
  };
}
