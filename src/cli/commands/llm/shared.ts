import { formatBytes } from "../../../platform/limits.js";
import type { ModelInfo } from "../../../sdk/models/list.js";
import type { Argument, Option } from "../../command.js";
import type { View } from "../../output/view.js";

export const MODEL = {
  help: "A model's name or URI, with an optional @version, or a proposal's id",
} as const satisfies Argument;

export const FILE = { help: "The model's file", complete: "file" } as const satisfies Argument;

export const VERSION_OPTIONS = {
  name: { help: "The model", value: "name", required: true },
  version: { help: "This version's number", value: "version", required: true },
  description: { help: "What it is, or what changed", value: "text" },
  locationHint: { help: "A mirror of the file; without one it is uploaded to the node", value: "url", multiple: true },
} as const satisfies Record<string, Option>;

export function modelCard(model: ModelInfo & { burned?: string; file?: string }): View {
  return {
    kind: "card",
    title: `${model.name} ${model.version}`,
    fields: [
      ["Id", model.id],
      ["Status", model.latest ? "latest" : model.status],
      ["Description", model.description],
      ["Owner", model.owner],
      ["Author", model.author === model.owner ? undefined : model.author],
      ["Size", formatBytes(model.size)],
      ["Content", model.contentHash],
      ["Fee", model.burned && `${model.burned} NRN, burned`],
      ["File", model.file],
    ],
  };
}
