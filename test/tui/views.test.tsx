import { renderToString } from "ink";
import stringWidth from "string-width";
import { expect, test } from "vitest";
import { fieldsOf } from "../../src/cli/complete/fields.js";
import { parseFilter } from "../../src/tui/dashboard/audit-filter.js";
import { barRows } from "../../src/tui/dashboard/chart.js";
import { Grid } from "../../src/tui/dashboard/grid.js";
import { assignmentsOf, formOf, pressInForm } from "../../src/tui/questions/form-state.js";
import { FormView } from "../../src/tui/questions/form.js";
import { Activity } from "../../src/tui/repl/activity.js";
import { chooseTheme } from "../../src/tui/theme.js";
import { meter } from "../../src/tui/views/meter.js";
import { drawView } from "../../src/tui/views/results.js";
import { thrown } from "../support/thrown.js";

const size = { columns: 80, rows: 24 };
const render = (node) => renderToString(node, size);
const plain = { theme: chooseTheme("auto", false), render, size: () => size };
const EVIL = "a\u001B[31m\u001B]0;owned\u0007\u202E\nb";

test("a stranger's text is inert in every kind of result", () => {
  const views = [
    { kind: "table", columns: ["A"], rows: [[EVIL]], empty: "" },
    { kind: "table", columns: ["A"], rows: [], empty: EVIL },
    { kind: "card", title: EVIL, fields: [[EVIL, EVIL]] },
    { kind: "receipt", capability: EVIL, price: EVIL, recordId: EVIL },
    { kind: "json", value: { [EVIL]: EVIL } },
    { kind: "text", text: EVIL },
    { kind: "note", text: EVIL },
  ] as const;
  for (const view of views) {
    expect(drawView(view, plain)).toContain("a\\u001b[31m");
    expect(drawView(view, plain)).not.toMatch(/[\u001B\u0007\u202E]/);
  }
});

test("a card keeps a hash in one piece, and long text is not folded", () => {
  const hash = `sha256:${"a".repeat(64)}`;
  const fields = [
    ["Capability", "word-count"],
    ["Blank", undefined],
    ["Input", hash],
  ] as const;
  expect(drawView({ kind: "card", title: "Title", fields }, plain).split("\n")).toEqual([
    "│ Title",
    "│ Capability  word-count",
    "│ Input",
    `│   ${hash}`,
  ]);
  expect(drawView({ kind: "text", text: hash + hash }, plain)).toBe(hash + hash);
});

test("each theme differs, and high contrast has no colour and nothing faint", () => {
  const samples = (["auto", "dark", "light", "high-contrast"] as const).map((name) => {
    const { accent, good, warn, bad, muted, selected } = chooseTheme(name, true);
    return [accent, good, warn, bad, muted, selected].map((paint) => paint("x")).join("");
  });
  chooseTheme("auto", false);
  expect(new Set(samples).size).toBe(4);
  expect(samples[3]).not.toMatch(/\[(2|[349]\d[\d;]*)m/);
});

test("bars, meters and progress never hide something small, or round up to full", () => {
  expect(barRows([0, 0.001, 4, 6, 8], 2)).toEqual(["   ▄█", " ▁███"]);
  expect([0, 0.001, 0.999, 1].map((share) => meter(share, 4, plain.theme))).toEqual(["░░░░", "█░░░", "███░", "████"]);
  const tasks = [{ label: "Fetching", unit: "bytes", done: 1024, total: 4096 }] as const;
  expect(render(<Activity elapsedMs={3000} tasks={tasks} partial="" stopping={false} width={80} />)).toBe(
    "  Fetching █████░░░░░░░░░░░░░░░ 1 KiB of 4 KiB\n⠋ Running 3s · Ctrl-C cancels",
  );
});

test("a grid draws only the rows around the selection, and drops columns that do not fit", () => {
  const columns = [
    { title: "Name", width: 6, text: (row) => `世界世界${row}` },
    { title: "N", width: 5, align: "right", text: String },
    { title: "Extra", width: 9, optional: true, text: String },
  ] as const;
  const rows = Array.from({ length: 1000 }, (_, row) => row);
  expect(
    render(<Grid columns={columns} rows={rows} selected={500} size={{ columns: 20, rows: 4 }} />).split("\n"),
  ).toEqual(["  NAME        N", "  世界…     499", "❯ 世界…     500", "  世界…     501"]);
});

test("a form checks its entries, masks a secret, and fits the screen with any number of fields", () => {
  const many = Object.fromEntries(Array.from({ length: 40 }, (_, index) => [`extra${index}`, { type: "string" }]));
  const properties = { ...many, n: { type: "integer" }, mode: { enum: ["a", "b"] }, pin: { format: "password" } };
  let form = formOf(fieldsOf({ properties, required: ["n", "mode", "pin"] }));
  const press = (...names: string[]) => {
    for (const name of names) form = pressInForm(form, name.length === 1 ? { name, text: name } : { name });
  };
  press("x", "enter");
  expect(form.problem).toBe("This must be a whole number.");
  press("backspace", "7", "enter", "right", "right", "enter", "4", "2", "enter");
  const lines = render(
    <FormView target={{ name: EVIL, price: "1.5" }} form={{ ...form, focus: 0 }} size={size} />,
  ).split("\n");
  expect(lines.join("\n")).toMatch(/1\.5 NRN[^]*pin\* +••[^]*Pay 1\.5 NRN and call/);
  expect([lines.length < size.rows, Math.max(...lines.map((line) => stringWidth(line)))]).toEqual([true, 80]);
  expect(assignmentsOf(form)).toEqual(["n=7", "mode=b", "pin=42"]);
  expect(pressInForm(form, { name: "enter" })).toBe("submit");
});

test("an audit filter", () => {
  expect(parseFilter("word-count failed by:bob since:2026-01-31T09:30Z type:plugin")).toEqual({
    capability: "word-count",
    status: "failed",
    initiator: "bob",
    since: "2026-01-31T09:30Z",
    type: "PLUGIN_EXECUTION",
  });
  expect(thrown(() => parseFilter("status:nope")).message).toBe('There is no status "nope".');
});
