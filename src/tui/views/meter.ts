import { clamp } from "../text.js";
import type { Theme, Tone } from "../theme.js";

/** A bar of `width` cells. Anything above nothing shows, and only the whole fills it. */
export function meter(share: number, width: number, theme: Theme, tone: Tone = "accent"): string {
  const filled = share >= 1 ? width : share > 0 ? clamp(Math.round(share * width), 1, width - 1) : 0;
  return theme[tone]("█".repeat(filled)) + theme.muted("░".repeat(width - filled));
}
