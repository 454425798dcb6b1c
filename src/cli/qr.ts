import { renderUnicodeCompact } from "uqr";
import type { View } from "./output/view.js";

/** A QR code in half blocks, if one is `wanted`. The blocks are its light parts, as a dark terminal needs. */
export function qrViews(text: string, wanted = true): View[] {
  return wanted ? [{ kind: "text", text: renderUnicodeCompact(text, { border: 2 }) }] : [];
}
