import type { Progress } from "../../platform/context.js";
import { formatBytes } from "../../platform/limits.js";
import { safeLine } from "./safe-text.js";
import type { Screen } from "./style.js";

const REDRAW_MS = 100;
const BAR = 20;
const CLEAR_LINE = "\r\u001B[K";

/** A bar that redraws one line of a terminal. Work that ends quickly never shows it. */
export function createProgressBar(
  label: string,
  unit: "bytes" | undefined,
  screen: Screen,
  write: (text: string) => void,
): Progress {
  const format = unit === "bytes" ? formatBytes : String;
  let drawnAt = performance.now();
  let drawn = false;
  return {
    update(done, total) {
      if (performance.now() - drawnAt < REDRAW_MS) return;
      [drawnAt, drawn] = [performance.now(), true];
      const filled = total ? Math.round(BAR * Math.min(1, Math.max(0, done / total))) : 0;
      const state = total
        ? `${"█".repeat(filled)}${"░".repeat(BAR - filled)} ${format(done)} of ${format(total)}`
        : format(done);
      write(`${CLEAR_LINE}${`${safeLine(label).slice(0, 32)} ${state}`.slice(0, screen.columns - 1)}`);
    },
    finish() {
      if (drawn) write(CLEAR_LINE);
      drawn = false;
    },
  };
}
