import { Box, Text } from "ink";
import type { ReactNode } from "react";
import type { Field, Target } from "../../cli/complete/fields.js";
import { LineView } from "../editor/line-view.js";
import type { Stage } from "../stage.js";
import type { Size } from "../terminal/painter.js";
import { clamp, clip, fit, widest, windowStart } from "../text.js";
import { useTheme } from "../theme.js";
import { type Hint, KeyHints } from "../views/key-hints.js";
import { assignmentsOf, type Entry, type Form, formOf, pressInForm } from "./form-state.js";

const MAX_WIDTH = 100;
/** The rows of a form that are not entries, with those that a long entry may fold onto. */
const FRAME_ROWS = 13;

function priceText({ price }: Target): string {
  return price === undefined ? "" : price === "0" ? "free" : `${price} NRN`;
}

function EntryRow(props: { entry: Entry; focused: boolean; labelWidth: number; width: number }): ReactNode {
  const theme = useTheme();
  const { entry, focused, labelWidth, width } = props;
  const { name, required, type, choices, fallback, secret } = entry.field;
  const label = `${focused ? "❯" : " "} ${fit(required ? `${name}*` : name, labelWidth)}  `;
  const expected = (choices.join(" | ") || type) + (fallback === undefined ? "" : `, default ${fallback}`);
  return (
    <Box>
      <Text>{focused ? theme.accent(label) : label}</Text>
      <LineView
        line={entry.line}
        width={width - labelWidth - 4}
        height={focused ? 3 : 1}
        ghost={entry.line.text === "" ? `‹${expected}›` : ""}
        masked={secret}
        focused={focused}
      />
    </Box>
  );
}

export function FormView({ target, form, size }: { target: Target; form: Form; size: Size }): ReactNode {
  const theme = useTheme();
  const { entries, focus, problem } = form;
  const width = Math.min(size.columns, MAX_WIDTH) - 4;
  const labelWidth = Math.min(24, widest(entries.map(({ field }) => field.name)) + 1);
  const shown = clamp(size.rows - FRAME_ROWS, 1, entries.length);
  const first = windowStart(focus, shown, entries.length);
  const field = entries[focus]?.field;
  const price = priceText(target);
  const button = `[ ${target.price === undefined || target.price === "0" ? "Call" : `Pay ${price} and call`} ]`;
  const more = shown < entries.length ? `  ${entries.length} fields; ↑↓ shows the others` : "";
  const hints: Hint[] = [
    ["Enter", field ? "next" : "call"],
    ...(field?.choices.length ? [["←→", "choose"] as const] : []),
    ...(entries.length > 0 ? [["↑↓", "move"] as const] : []),
    ["Esc", "cancel"],
  ];
  return (
    <Box flexDirection="column" width={width + 4}>
      <Box flexDirection="column" borderStyle="round" borderColor={theme.border} paddingX={1}>
        <Box justifyContent="space-between">
          <Text>{theme.strong(clip(target.name, width - price.length - 2))}</Text>
          <Text>{theme.warn(price)}</Text>
        </Box>
        {target.description ? <Text>{theme.muted(clip(target.description, width))}</Text> : undefined}
        <Text> </Text>
        {entries.slice(first, first + shown).map((entry, row) => (
          <EntryRow key={row} entry={entry} focused={first + row === focus} labelWidth={labelWidth} width={width} />
        ))}
        {entries.length > 0 && (
          <Text>{`  ${(problem ? theme.bad : theme.muted)(clip(problem ?? field?.description ?? "", width - 2))}`}</Text>
        )}
        <Text>{(field ? `  ${button}` : `${theme.accent("❯")} ${theme.selected(button)}`) + theme.muted(more)}</Text>
      </Box>
      <Box paddingLeft={2}>
        <KeyHints hints={hints} width={width} />
      </Box>
    </Box>
  );
}

export function askForm(
  stage: Stage,
  signal: AbortSignal,
  target: Target,
  fields: readonly Field[],
): Promise<string[]> {
  let form = formOf(fields);
  return stage.ask(signal, (answer, giveUp) => ({
    // It ends in a payment, which keys typed before the price was shown must not make.
    deliberate: true,
    view: (size) => <FormView target={target} form={form} size={size} />,
    onKey(key) {
      if (["escape", "ctrl-c"].includes(key.name)) return giveUp();
      const next = pressInForm(form, key);
      if (next === "submit") answer(assignmentsOf(form));
      else form = next;
    },
  }));
}
