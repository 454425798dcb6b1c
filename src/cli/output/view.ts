/** One value in a table or a card. `undefined` is a blank cell, or a card's row left out. */
export type Cell = string | number | boolean | undefined;

export interface Column {
  title: string;
  /** `right` for amounts and counts. */
  align?: "right";
  /** On a narrow terminal its cells may be cut short. Ids never are, because people copy them. */
  shrink?: true;
}

/** How to present a result, as data. Each front draws these its own way, and makes their text safe. */
export type View =
  | { kind: "table"; columns: readonly (string | Column)[]; rows: readonly (readonly Cell[])[]; empty: string }
  | { kind: "card"; title?: string; fields: readonly (readonly [label: string, value: Cell])[] }
  /** The result itself, as text. */
  | { kind: "text"; text: string }
  | { kind: "json"; value: unknown }
  /** What a recorded call cost, and where its record is. Outside the shell it is a remark. */
  | { kind: "receipt"; capability: string; price: string; recordId: string }
  /** A remark beside the result. It goes to standard error. */
  | { kind: "note"; text: string };

/** A call's output: a string as it is, and anything else as JSON. */
export function outputView(output: unknown): View {
  return typeof output === "string" ? { kind: "text", text: output } : { kind: "json", value: output };
}
