import type { Copied } from "../../../sdk/node/copy.js";
import type { View } from "../../output/view.js";

export function copiedView(title: string, { chainId, height, entries, root, packages }: Copied): View {
  return {
    kind: "card",
    title,
    fields: [
      ["Chain", chainId],
      ["Height", height],
      ["Entries", entries],
      ["Root", root],
      ["Packages", packages],
    ],
  };
}
