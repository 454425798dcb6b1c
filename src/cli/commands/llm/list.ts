import { formatBytes } from "../../../platform/limits.js";
import { listModels } from "../../../sdk/models/list.js";
import { command } from "../../command.js";
import { MODEL } from "./shared.js";

export default command({
  args: { model: { ...MODEL, optional: true } },
  examples: ["knirv llm list", "knirv llm list tiny"],
  run: ({ ctx, args }) => listModels(ctx, args.model),
  view: (models) => ({
    kind: "table",
    columns: [
      "Model",
      "Version",
      "Status",
      { title: "Size", align: "right" },
      "Proposal",
      { title: "Description", shrink: true },
    ],
    rows: models.map(({ id, name, version, status, latest, size, description }) => [
      name,
      version,
      latest ? "latest" : status,
      formatBytes(size),
      status === "proposed" ? id : undefined,
      description,
    ]),
    empty: "There is no model yet. Publish one with: knirv llm register <file>",
  }),
});
