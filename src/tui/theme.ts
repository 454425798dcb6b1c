import chalk, { Chalk } from "chalk";
import { createContext, useContext } from "react";
import type { SettingValue } from "../platform/setting-keys.js";

export type Paint = (text: string) => string;
export type Tone = "accent" | "good" | "warn" | "bad" | "muted" | "strong" | "selected";

/** No meaning rests on colour alone: a mark or a word always says the same. */
export interface Theme extends Record<Tone, Paint> {
  colour: boolean;
  /** For Ink's `borderColor`. */
  border: string | undefined;
}

type Palette = Omit<Theme, "colour" | "strong">;

const ink = new Chalk({ level: 2 });
const plain: Paint = (text) => text;

function shades(
  colours: Record<"accent" | "good" | "warn" | "bad" | "muted" | "border" | "bar" | "text", number>,
): Palette {
  return {
    accent: ink.ansi256(colours.accent),
    good: ink.ansi256(colours.good),
    warn: ink.ansi256(colours.warn),
    bad: ink.ansi256(colours.bad),
    muted: ink.ansi256(colours.muted),
    selected: ink.bgAnsi256(colours.bar).ansi256(colours.text).bold,
    border: `ansi256(${colours.border})`,
  };
}

const PALETTES: Record<SettingValue<"shell.theme">, Palette> = {
  // The terminal's own sixteen colours, which its user has already matched to its background.
  auto: {
    accent: ink.cyan,
    good: ink.green,
    warn: ink.yellow,
    bad: ink.red,
    muted: ink.dim,
    selected: ink.inverse,
    border: "gray",
  },
  dark: shades({ accent: 81, good: 114, warn: 221, bad: 210, muted: 246, border: 240, bar: 24, text: 231 }),
  light: shades({ accent: 25, good: 22, warn: 94, bad: 124, muted: 241, border: 248, bar: 153, text: 16 }),
  // Only the terminal's foreground and background, whichever way round they are.
  "high-contrast": {
    accent: ink.bold,
    good: ink.bold,
    warn: ink.bold.underline,
    bad: ink.bold.inverse,
    muted: plain,
    selected: ink.bold.inverse,
    border: undefined,
  },
};

const NO_COLOUR: Theme = {
  colour: false,
  accent: plain,
  good: plain,
  warn: plain,
  bad: plain,
  muted: plain,
  strong: plain,
  selected: plain,
  border: undefined,
};

export function chooseTheme(name: SettingValue<"shell.theme">, colour: boolean): Theme {
  // Ink colours borders with the shared chalk, which would otherwise guess from variables such as CI.
  chalk.level = colour ? 2 : 0;
  return colour ? { ...PALETTES[name], colour, strong: ink.bold } : NO_COLOUR;
}

export const ThemeContext = createContext(NO_COLOUR);

export function useTheme(): Theme {
  return useContext(ThemeContext);
}

const STATES: [Tone, RegExp][] = [
  ["good", /^(success|active|ok|up|healthy|closed|valid|running)$/],
  ["warn", /^(pending|processing|degraded|half-open|expired|replaced)$/],
  ["bad", /^(failed|revoked|down|unreachable|open|invalid)$/],
];

/** The tone of a word that names a state, such as `success`. */
export function toneOf(state: string): Tone | undefined {
  return STATES.find(([, words]) => words.test(state))?.[0];
}
