import * as v from "valibot";
import { type Setting, wholeNumber } from "./setting.js";

const THEMES = ["auto", "dark", "light", "high-contrast"] as const;

export const SHELL_SETTINGS = {
  "shell.theme": {
    help: "The shell's colours: auto, dark, light or high-contrast",
    schema: v.picklist(THEMES, `must be one of ${THEMES.join(", ")}`),
    fallback: "auto",
  },
  "shell.lockAfter": {
    help: "Seconds without a key press before the shell locks its wallets",
    schema: wholeNumber(1, 86_400),
    fallback: 300,
  },
  "shell.history": {
    help: "Lines of history that the shell saves; 0 saves none",
    schema: wholeNumber(0, 10_000),
    fallback: 1000,
  },
} as const satisfies Record<string, Setting>;
